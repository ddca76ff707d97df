// Files from the reader's disk.

/** As on the command line. The solver has lower limits for each kind of file. */
const MOST_BYTES = 256 << 20;

let picking: HTMLInputElement | undefined;

export function pickFiles(accept = "", multiple = true): Promise<[File, ...File[]]> {
  // iOS greys out every file whose extension it doesn't know, such as .geojson and .shp. An iPad calls
  // itself a Mac, so no touch screen gets a filter. Whatever is picked is checked when it is read.
  if (navigator.maxTouchPoints > 0) accept = "";
  const input = Object.assign(document.createElement("input"), {
    type: "file",
    accept,
    multiple,
    hidden: true,
  });
  // Safari may collect an input that is outside the page while its picker is open.
  picking?.remove();
  picking = document.body.appendChild(input);
  input.click();
  return new Promise((picked) =>
    input.addEventListener("change", () => {
      const [first, ...others] = input.files ?? [];
      if (first) picked([first, ...others]);
    }),
  );
}

export async function pickFile(accept = ""): Promise<File> {
  return (await pickFiles(accept, false))[0];
}

export function checkSize(file: Blob): void {
  if (file.size > MOST_BYTES)
    throw new Error(`the file is over ${MOST_BYTES >> 20} MB, which is too much to open`);
}

export async function bytesOf(file: Blob): Promise<Uint8Array> {
  checkSize(file);
  const content = await file.arrayBuffer().catch(() => {
    throw new Error("the file can't be read; it may be a folder, or have been moved");
  });
  return new Uint8Array(content);
}
