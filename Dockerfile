FROM python:3.12-slim

WORKDIR /src
COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt
COPY . .
RUN pip install --no-cache-dir --no-deps . && pip check

RUN useradd --create-home --uid 10001 yearclass
USER yearclass
WORKDIR /home/yearclass
# The cache stays writable: on another kind of processor the kernels are compiled again at start-up.
ENV NUMBA_CACHE_DIR=/home/yearclass/.cache/numba
RUN yearclass compile

EXPOSE 8501
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s \
  CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8501/_stcore/health', timeout=8)"]
CMD ["yearclass", "serve", "--address", "0.0.0.0", "--port", "8501", "--no-browser"]
