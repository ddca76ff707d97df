// The maps as a still for print, and as a film.
import type { Player } from "../../element/player";
import type { Display, Info } from "../../generated/types";
import { evenly } from "../../ui/plot";
import { MapSheet } from "./map-sheet";
import { type Replay, replay } from "./replay";

/** Ten inches at 300 dots an inch. */
const PRINT_PIXELS = 3000;
/** A PNG's pHYs chunk for 11,811 dots a metre, with its checksum. It goes after the header. */
const DOTS_300 = [0, 0, 0, 9, 112, 72, 89, 115, 0, 0, 46, 35, 0, 0, 46, 35, 1, 120, 165, 63, 118];
const PNG_HEADER_BYTES = 33;
const FILM_SECONDS = 10;

/** Every map, at the least size: enough to count them. */
export const TINY_DISPLAY: Display = {
  width: 8,
  height: 8,
  dark: false,
  single: false,
  pick: null,
  hover: null,
};

export async function still(info: Info, player: Player): Promise<Blob> {
  const show = (display: Display) => player.ask((engine, id) => engine.show(id, display, info.revision));
  const sheet = new MapSheet(info, await show(TINY_DISPLAY), PRINT_PIXELS);
  sheet.draw(await show(sheet.display));
  const png = await new Promise<Blob | null>((resolve) => sheet.canvas.toBlob(resolve));
  if (!png) throw new Error("The picture is too large for this browser. Show fewer maps.");
  return new Blob([png.slice(0, PNG_HEADER_BYTES), new Uint8Array(DOTS_300), png.slice(PNG_HEADER_BYTES)], {
    type: png.type,
  });
}

/** Turns canvases into a file. */
export interface Encoder {
  add(context: CanvasRenderingContext2D, index: number): Promise<void>;
  finish(): Promise<Blob>;
  /** Frees it, finished or not. */
  close?(): Promise<void>;
}

export interface FilmFormat {
  pixels: number;
  framesASecond: number;
  open(canvas: HTMLCanvasElement): Promise<Encoder>;
}

export async function film(info: Info, run: Replay, format: FilmFormat): Promise<Blob> {
  let making: { sheet: MapSheet; encoder: Encoder } | undefined;
  try {
    await replay(
      run,
      evenly([0, run.until], FILM_SECONDS * format.framesASecond),
      async (engine, id, index) => {
        if (!making) {
          const sheet = new MapSheet(info, await engine.show(id, TINY_DISPLAY, -1), format.pixels);
          making = { sheet, encoder: await format.open(sheet.canvas) };
        }
        making.sheet.draw(await engine.show(id, making.sheet.display, -1));
        await making.encoder.add(making.sheet.context, index);
      },
    );
    if (!making) throw new Error("The run gave no frames.");
    return await making.encoder.finish();
  } finally {
    await making?.encoder.close?.();
  }
}
