// Files from the reader's disk.

/** As on the command line. The solver has lower limits for each kind of file. */
const MOST_BYTES = 256 << 20;

export function pickFile(accept = ""): Promise<File> {
  const input = Object.assign(document.createElement("input"), { type: "file", accept });
  input.click();
  return new Promise((picked) =>
    input.addEventListener("change", () => input.files?.[0] && picked(input.files[0])),
  );
}

export async function bytesOf(file: Blob): Promise<Uint8Array> {
  if (file.size > MOST_BYTES)
    throw new Error(`the file is over ${MOST_BYTES >> 20} MB, which is too much to open`);
  const content = await file.arrayBuffer().catch(() => {
    throw new Error("the file can't be read; it may be a folder, or have been moved");
  });
  return new Uint8Array(content);
}
