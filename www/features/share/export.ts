// The Export dialog. It makes one file at a time, and can be cancelled.
import { html, nothing } from "lit";
import type { Host } from "../../element/host";
import { clock, timeWord } from "../../element/time";
import { asFault } from "../../engine/errors";
import { openDialog } from "../../ui/dialog";
import { choice } from "../../ui/fields";
import { save, stem } from "../../ui/save";
import { FORMATS, type Format } from "./formats";

export async function openExport(app: Host): Promise<void> {
  const { player } = app;
  // The files are of the moment that is on the screen.
  player.halt();
  await player.settled();
  const { info, frame } = player;
  if (!info || !frame) throw new Error("There is nothing to export yet. Choose a scenario first.");
  const scenario = await player.scenario();
  const now = `${timeWord(info).toLowerCase()} ${clock(info, frame.t)}`;
  let until = player.end;
  let working: { share?: number; cancel: AbortController } | undefined;
  let [said, refusal] = ["", ""];

  const make = async (format: Format) => {
    working?.cancel.abort();
    const [mine, name] = [
      { cancel: new AbortController() } as NonNullable<typeof working>,
      stem(info.document.title) + format.ending,
    ];
    const { signal } = mine.cancel;
    const progress = (share: number) => [Object.assign(mine, { share }), dialog.update()];
    [working, said, refusal] = [mine, `Making ${name}`, ""];
    dialog.update();
    const made = await format.make({ app, info, run: { scenario, until, signal, progress } }).catch(asFault);
    if (signal.aborted) return;
    if (made instanceof Blob) save(name, made);
    [working, said, refusal] =
      made instanceof Blob ? [undefined, `Saved ${name}`, ""] : [undefined, "", made.message];
    dialog.update();
  };
  const cancel = () => {
    working?.cancel.abort();
    [working, said] = [undefined, "Cancelled."];
    dialog.update();
  };
  const section = (of: Format["of"], title: string, aside: unknown = nothing) => html`
    <div class="export-heading"><h3>${title}</h3>${aside}</div>
    <div class="exports">${FORMATS.filter((format) => format.of === of).map(
      (format) => html`<button type="button" @click=${() => make(format)}>
        <b>${format.name}</b> <small>${format.ending.split(".").at(-1)?.toUpperCase()}</small> <span>${format.about}</span>
      </button>`,
    )}</div>`;
  const spans: [number, string][] = [
    [player.end, "To the end"],
    [frame.t, `Up to ${now}`],
  ];
  const setSpan = (t: number) => {
    until = t;
    dialog.update();
  };

  const dialog = openDialog(
    "Export",
    () => html`${frame.pinned ? html`<p class="note compared">Every file has the pinned run too, except the VTK.</p>` : nothing}
      ${section("model", "The model")} ${section("moment", `At ${now}`)}
      ${section("run", "The run", frame.t > 0 && frame.t !== player.end ? choice("How much of the run", until, spans, setSpan) : nothing)}
      <div class="progress ${said || refusal ? "telling" : ""}">
        <span role="status">${said}</span>
        ${working ? html`<progress aria-label="Progress" value=${working.share ?? nothing}></progress><button type="button" @click=${cancel}>Cancel</button>` : nothing}
        ${refusal ? html`<p class="alert" role="alert">${refusal}</p>` : nothing}
      </div>`,
  );
  dialog.element.addEventListener("close", () => working?.cancel.abort());
}
