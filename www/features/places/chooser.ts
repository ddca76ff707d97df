// Choosing where the outbreak is: a country, a map file, a drawing, a disc or a ring.
import { html, nothing } from "lit";
import type { Host } from "../../element/host";
import { allCountries, type Country } from "../../engine/countries";
import { asFault } from "../../engine/errors";
import { openDialog } from "../../ui/dialog";
import { checkbox, choice, inputValue } from "../../ui/fields";
import { pickFiles } from "../../ui/file";
import { ILLNESSES, illnessIn } from "./country";
import { MAP_TYPES, withCompanions } from "./files";
import { openMap } from "./map-dialog";
import { goTo } from "./outbreak";
import { Sketch } from "./sketch";

/** For matching: no accents, no case. */
function plain(name: string): string {
  return name.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
}

/** The countries with `search` in one of their names, the nearer its start the sooner, or with it as their code. */
function matching(countries: Country[], search: string): Country[] {
  const wanted = plain(search);
  const rank = ([code, longCode, names]: Country) => {
    const known = names.map(plain);
    if (known.includes(wanted)) return -1;
    const places = known.map((name) => name.indexOf(wanted)).filter((place) => place >= 0);
    return Math.min(...places, [code, longCode].map(plain).includes(wanted) ? 0.5 : Number.POSITIVE_INFINITY);
  };
  return countries.filter((country) => Number.isFinite(rank(country))).sort((a, b) => rank(a) - rank(b));
}

/** The preset that a country gets. It stays as it was last chosen. */
let illness = "influenza";

export function choosePlace(app: Host): void {
  const present = app.player.info?.atlas?.names ?? [];
  let adding = false;
  illness = ILLNESSES.find(([preset]) => preset === app.preset)?.[0] ?? illness;
  let [tab, search, status, failed] = ["country", "", "", false];
  let countries: Country[] = [];
  const sketch = new Sketch(() => dialog.update());
  const show = (text: string, isFault = false) => {
    [status, failed] = [text, isFault];
    dialog.update();
  };
  /** Tells whether it worked. */
  const attempt = async (work: () => Promise<unknown>) => {
    show("Making the map…");
    await work().then(dialog.close, (thrown) => show(asFault(thrown).message, true));
    return !failed;
  };
  const visit = async ([, , [name]]: Country, byKeyboard: boolean) => {
    const names = adding ? [...new Set([...present, name])] : [name];
    const opened = await attempt(async () => {
      if (app.scene.editing) return goTo(app, name, { shape: "country", names, districts: true });
      const scenario = await illnessIn(illness, names);
      await app.open(async () => scenario);
    });
    // On a phone the focus would bring a keyboard up over the map.
    if (opened && byKeyboard)
      app.element.shadowRoot?.querySelector<HTMLElement>("epifield-towns input")?.focus();
  };

  const byName = () => {
    const found = matching(countries, search);
    const set = (change: () => unknown) => [change(), dialog.update()];
    const enter = (event: KeyboardEvent) => {
      if (event.key !== "Enter" || !found[0]) return;
      event.preventDefault();
      visit(found[0], matchMedia("(hover)").matches);
    };
    return html`<input type="search" aria-label="Country" placeholder="Type a country’s name" autofocus .value=${search} @input=${(event: Event) => set(() => (search = inputValue(event)))} @keydown=${enter}>
      <div class="countries">${found.map((country) => html`<button type="button" class="quiet" @click=${(event: MouseEvent) => visit(country, event.detail === 0)}>${country[2][0]}</button>`)}
        ${countries.length && !found.length ? html`<p class="note">No country has that name.</p>` : nothing}</div>
      <div class="actions">
        ${app.scene.editing ? nothing : choice("Illness", illness, ILLNESSES, (chosen) => set(() => (illness = chosen)))}
        ${present.length ? checkbox(`Add it to ${present.join(", ")}`, adding, (on) => set(() => (adding = on))) : nothing}
      </div>
      <p class="note">Towns and people are from GeoNames (CC BY 4.0), and outlines from Natural Earth.</p>`;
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
  allCountries().then(
    (all) => {
      countries = all;
      dialog.update();
    },
    () => show("The list of countries could not be downloaded. A file or a drawing still works.", true),
  );
}
