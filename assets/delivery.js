// Hands a file that the server has just made to the browser's downloads, once.
export default ({ data }) => {
  const delivered = (window.yearclassDelivered ??= new Set());
  if (delivered.has(data.ticket)) return;
  delivered.add(data.ticket);
  const bytes = Uint8Array.from(atob(data.base64), (letter) => letter.charCodeAt(0));
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([bytes], { type: data.type }));
  link.download = data.name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
};
