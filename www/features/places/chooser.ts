// Choosing where the outbreak is: a country, a map file, a drawing, a disc or a ring.
import { html, nothing } from "lit";
import type { Host } from "../../element/host";
import { asFault } from "../../engine/errors";
import { openDialog } from "../../ui/dialog";
import { download } from "../../ui/download";
import { choice, inputValue } from "../../ui/fields";
import { pickFiles } from "../../ui/file";
import { MAP_TYPES, withCompanions } from "./files";
import { openMap } from "./map-dialog";
import { goTo } from "./outbreak";
import { Sketch } from "./sketch";

const CREDIT = "The outline is from Natural Earth (public domain). ";

interface Country {
  name: string;
  file: string;
}

async function fromCountries<T>(file: string): Promise<T> {
  return new Response(await download(new URL(`countries/${file}`, document.baseURI))).json();
}

/** For matching: no accents, no case. */
function plain(name: string): string {
  return name.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
}

export function choosePlace(app: Host): void {
  let [tab, search, status, failed] = ["country", "", "", false];
  let countries: Country[] = [];
  const sketch = new Sketch(() => dialog.update());
  const show = (text: string, isFault = false) => {
    [status, failed] = [text, isFault];
    dialog.update();
  };
  const attempt = (work: () => Promise<unknown>) => {
    show("Making the mesh…");
    work().then(dialog.close, (thrown) => show(asFault(thrown).message, true));
  };
  const visit = ({ name, file }: Country) =>
    attempt(async () =>
      goTo(app, name, { shape: "region", geojson: await fromCountries<object>(file) }, CREDIT),
    );

  const byName = () => {
    const rank = ({ name }: Country) =>
      plain(name) === plain(search) ? -1 : plain(name).indexOf(plain(search));
    const found = countries
      .filter(({ name }) => plain(name).includes(plain(search)))
      .sort((a, b) => rank(a) - rank(b));
    const type = (event: Event) => {
      search = inputValue(event);
      dialog.update();
    };
    return html`<input type="search" aria-label="Country" placeholder="Type a country’s name" autofocus .value=${search} @input=${type}
        @keydown=${(event: KeyboardEvent) => event.key === "Enter" && found[0] && visit(found[0])}>
      <div class="countries">${found.map((country) => html`<button type="button" class="quiet" @click=${() => visit(country)}>${country.name}</button>`)}</div>
      <p class="note">${countries.length && !found.length ? "No country has that name. " : nothing}Outlines are from Natural Earth, 1:50m, which is in the public domain.</p>`;
  };
  const byFile =
    () => html`<p>GeoJSON, TopoJSON, KML, a Gmsh mesh, or a shapefile: its zip, or all of its files together. You can also drop them on the page.</p>
    <p class="actions"><button type="button" class="primary" @click=${async () => pickFiles(MAP_TYPES).then((files) => attempt(async () => openMap(app, ...withCompanions(files))))}>Choose a file…</button></p>`;
  const byHand = () => {
    const region = () => ({
      shape: "region" as const,
      planar: true,
      geojson: { type: "Polygon", coordinates: [[...sketch.points, sketch.points[0]]] },
    });
    return html`${sketch.draw()}
      <p class="actions">
        <button type="button" class="primary" ?disabled=${sketch.points.length < 3} @click=${() => attempt(() => goTo(app, "a land that you drew", region()))}>Use this shape</button>
        <button type="button" @click=${() => sketch.clear()}>Clear</button>
        <button type="button" @click=${() => attempt(() => goTo(app, "a disc", { shape: "disc", radius: 50 }))}>Use a disc</button>
        <button type="button" @click=${() => attempt(() => goTo(app, "a ring", { shape: "annulus", radius: 50, inner: 22 }))}>Use a ring</button>
      </p>`;
  };
  const pick = (next: string) => {
    tab = next;
    show("");
  };
  const dialog = openDialog(
    "Choose a place",
    () => html`<div class="place">
      ${choice(
        "Source",
        tab,
        [
          ["country", "Country"],
          ["file", "File"],
          ["drawing", "Drawing"],
        ],
        pick,
      )}
      ${tab === "country" ? byName() : tab === "file" ? byFile() : byHand()}
      <p class=${failed ? "alert" : "note"} role="status">${status}</p>
    </div>`,
  );
  fromCountries<Country[]>("index.json").then(
    (all) => {
      countries = all;
      dialog.update();
    },
    () => show("The list of countries could not be downloaded. A file or a drawing still works.", true),
  );
}
