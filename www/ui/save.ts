/** A title as the start of a file's name. */
export function stem(title: string | undefined): string {
  const words = title?.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  return [...words.join("-")].slice(0, 50).join("") || "epifield";
}

/** Hands a file to the browser's downloads. */
export function save(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  // The browser reads it some time after the click.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function jsonFile(text: string): Blob {
  return new Blob([text], { type: "application/json" });
}
