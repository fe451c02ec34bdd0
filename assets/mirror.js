// Keeps the workspace in this tab's sessionStorage, so that it outlives a reload and a restart of
// the server, and tells the server how much room a chart has.
export default ({ data, setStateValue }) => {
  const key = (part) => `yearclass:${part}`;
  const main = () => document.querySelector('[data-testid="stMainBlockContainer"]');
  const screen = () => {
    const style = getComputedStyle(main());
    const width = main().clientWidth - parseFloat(style.paddingLeft) - parseFloat(style.paddingRight);
    return [Math.floor(width), window.innerWidth, window.innerHeight];
  };

  if (data.task === "fetch") {
    const read = (part) => { try { return sessionStorage.getItem(key(part)) ?? ""; } catch { return ""; } };
    setStateValue("found", { stocks: read("stocks"), state: read("state"), screen: screen() });
  } else if (data.task === "keep") {
    let failed = false;
    try { sessionStorage.setItem(key(data.part), data.text); } catch { failed = true; }
    if (failed !== data.failed) setStateValue("failed", failed);
  } else {
    let timer;
    const check = () => {
      const now = screen();
      if (now.some((size, at) => Math.abs(size - data.screen[at]) > 24)) setStateValue("screen", now);
    };
    const later = () => { clearTimeout(timer); timer = setTimeout(check, 250); };
    const observer = new ResizeObserver(later);
    observer.observe(main());
    window.addEventListener("resize", later);
    return () => { clearTimeout(timer); observer.disconnect(); window.removeEventListener("resize", later); };
  }
};
