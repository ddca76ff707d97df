// Puts a file into a scenario that names it.
import type { Inlined } from "../engine/import-worker";
import { borrow } from "../engine/pool";
import { checkSize } from "../ui/file";
import { greyPixels } from "../ui/grey";

/** The importer reads PNG itself, since a canvas would lose half of its 16 bits. The browser decodes other images. */
export async function inline(
  json: string,
  { path, image }: { path: string; image: boolean },
  file: Blob,
  companions: File[] = [],
): Promise<Inlined> {
  for (const each of [file, ...companions]) checkSize(each);
  const pixels = image && (await file.slice(1, 4).text()) !== "PNG" ? await greyPixels(file) : undefined;
  return borrow("importer", "import", (engine) =>
    pixels ? engine.inlineImage(json, path, ...pixels) : engine.inline(json, path, file, companions),
  );
}
