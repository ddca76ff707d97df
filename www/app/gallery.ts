// The presets, each with a thumbnail that the solver renders when the gallery is first opened.
import { html } from "lit";
import { borrow } from "../engine/pool";
import { presetText } from "../engine/text";
import type { Document } from "../generated/types";
import { openDialog } from "../ui/dialog";
import { pickFiles } from "../ui/file";
import type { App } from "./app";

const THUMBNAIL_PIXELS = 400;
const THUMBNAIL_NODES = 3000;
/** A preset is under the first question that matches its name. */
const SECTIONS: [string, RegExp][] = [
  ["How does an illness cross a country?", /^(influenza|measles|covid-like)$/],
  ["Can a border hold it back?", /^(signorini|frontier)/],
  ["Can vaccination outrun it?", /vaccination|rabies/],
  ["How does a wave travel?", /^(invasion-wave|porous-seir|semilinear-saturated)$/],
  ["Will it die out, or stay?", /^(sirs|sis-|stochastic|porous-seasonal)/],
  ["What else can the equations do?", /./],
];

const thumbnails = new Map<string, ImageBitmap | null>();

function isRegion({ domain }: Document): boolean {
  return ["region", "country"].includes(domain.shape);
}

function thumbnail(preset: Document, dark: boolean): Promise<ImageBitmap | null> {
  return borrow("simulator", "background", async (engine, id) => {
    const rough = preset.method?.scheme ? preset : { ...preset, method: { tolerance: 0.1 } };
    const poster = preset.view?.poster ?? preset.time.end / 4;
    // An interval's picture has time running up it, so the run ends where the picture should.
    await engine.load(
      id,
      JSON.stringify({ ...rough, time: { ...preset.time, end: poster } }),
      THUMBNAIL_NODES,
    );
    await engine.advance(id, poster, poster, 5000);
    const display = {
      width: THUMBNAIL_PIXELS,
      height: THUMBNAIL_PIXELS,
      dark,
      single: true,
      pick: null,
      hover: null,
    };
    const { info, bitmaps } = await engine.show(id, { ...display, width: 1, height: 1 }, -1);
    bitmaps[0]?.close();
    const [left = 0, bottom = 0, right = 1, top = 1] = info?.bounds.length === 1 ? [] : (info?.window ?? []);
    const scale = THUMBNAIL_PIXELS / Math.max(right - left, top - bottom);
    const shown = await engine.show(
      id,
      { ...display, width: Math.round(scale * (right - left)), height: Math.round(scale * (top - bottom)) },
      -1,
    );
    return shown.bitmaps[0] ?? null;
  });
}

function firstSentence(text: string): string {
  return text.split(/(?<=\.) /)[0] ?? "";
}

export async function openGallery(app: App): Promise<void> {
  const presets = await app.player.ask(async (engine) => {
    const names = await engine.presetNames();
    return Promise.all(
      names.map(async (name): Promise<[string, Document]> => [name, JSON.parse(await presetText(name))]),
    );
  });
  const sections = SECTIONS.map(([title], k) => ({
    title,
    members: presets.filter(([name]) => SECTIONS.findIndex(([, test]) => test.test(name)) === k),
  }));
  const dialog = openDialog(
    "Explore",
    ({ close }) => {
      const then = (act: () => unknown) => () => [close(), act()];
      const card = ([name, preset]: [
        string,
        Document,
      ]) => html`<button type="button" class="card" aria-current=${name === app.preset} @click=${then(() => app.visit(name))}>
        <canvas class=${isRegion(preset) ? "region" : ""} data-preset=${name} width="1" height="1"></canvas>
        <span><b>${preset.title}</b>${firstSentence(preset.description ?? "")}</span>
      </button>`;
      return html`<div class="gallery">${sections.filter(({ members }) => members.length).map(({ title, members }) => html`<section><h3>${title}</h3><div class="cards">${members.map(card)}</div></section>`)}</div>
        <h3>Or start from your own</h3>
        <p class="actions">
          <button type="button" @click=${then(() => app.scene.places?.choose())}>Use your own country or map…</button>
          <button type="button" @click=${then(() => app.startBlank())}>Start a blank model</button>
          <button type="button" @click=${then(() => pickFiles().then((files) => app.openFiles(files)))}>Open a file…</button>
        </p>`;
    },
    true,
  );
  const { dark } = app.player.display;
  for (const [name, preset] of sections.flatMap(({ members }) => members)) {
    if (!dialog.element.open) return;
    const bitmap = thumbnails.get(name + dark) ?? (await thumbnail(preset, dark).catch(() => null));
    const canvas = dialog.element.querySelector<HTMLCanvasElement>(`[data-preset="${name}"]`);
    thumbnails.set(name + dark, bitmap);
    if (!bitmap || !canvas) continue;
    [canvas.width, canvas.height] = [bitmap.width, bitmap.height];
    canvas.getContext("2d")?.drawImage(bitmap, 0, 0);
  }
}
