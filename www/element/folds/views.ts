// Which maps are shown, and how.
import { html, nothing, type TemplateResult } from "lit";
import type { Info, Overlay, Palette, View } from "../../generated/types";
import { checkbox, selectField } from "../../ui/fields";
import { mapTitle } from "../parts/titles";
import type { Scene } from "../scene";

const OVERLAYS: [Overlay, string][] = [
  ["contours", "Contours"],
  ["arrows", "Flux arrows"],
  ["mesh", "Mesh"],
];
const PALETTES: [Palette, string][] = [
  ["own", "One for each compartment"],
  ["viridis", "Viridis"],
  ["cividis", "Cividis"],
  ["magma", "Magma"],
];
const FIRST_ANGLE = 25;

function toggled<T>(list: T[], item: T, on: boolean): T[] {
  return on ? [...list, item] : list.filter((other) => other !== item);
}

export function views(scene: Scene, info: Info): TemplateResult {
  const { player } = scene;
  const { view } = player;
  const set = (changes: View) => player.changeView(changes);
  const flat = info.bounds.length > 1;
  const compartments = info.description.compartments.map(({ name }) => name);
  const shown = view.maps?.length ? view.maps : compartments;
  const offered = [...new Set([...compartments, ...(flat ? ["@composite"] : []), "@arrival", ...shown])];
  const show = (key: string, on: boolean) => {
    const maps = [...new Set([...offered, key])].filter((other) => toggled(shown, key, on).includes(other));
    const ranges = Object.entries(view.ranges ?? {}).filter(
      ([key]) => compartments.includes(key) || maps.includes(key),
    );
    return set({ maps, ranges: Object.fromEntries(ranges) });
  };
  const add = async (event: SubmitEvent) => {
    event.preventDefault();
    const input = (event.target as HTMLFormElement).elements[0] as HTMLInputElement;
    await show(input.value.trim(), true);
    if (!player.fault) input.value = "";
  };
  return html`
    <div class="checks" role="group" aria-label="Maps">${offered.map((key) => checkbox(mapTitle(info, key), shown.includes(key), (on) => show(key, on)))}</div>
    <form class="actions" @submit=${add}>
      <input class="formula" required aria-label="A formula to map" spellcheck="false" autocapitalize="off" placeholder=${`${compartments[info.description.featured]}/(${compartments.join("+")})`}>
      <button>Map it</button>
    </form>
    <div class="checks" role="group" aria-label="Drawing">
      ${flat ? OVERLAYS.map(([name, label]) => checkbox(label, view.overlays?.includes(name) ?? false, (on) => set({ overlays: toggled(view.overlays ?? [], name, on) }))) : nothing}
      ${flat ? checkbox("Tilted surface", typeof view.surface === "number", (on) => set({ surface: on ? FIRST_ANGLE : null })) : nothing}
      ${flat && scene.pageLayout ? checkbox("Side by side", scene.sideBySide, (sideBySide) => scene.change({ sideBySide })) : nothing}
      ${checkbox("Log scale", view.scale === "log", (on) => set({ scale: on ? "log" : null }))}
      ${checkbox("Automatic range", view.fit ?? false, (fit) => set({ fit }))}
    </div>
    ${selectField("Colours", view.palette ?? "own", PALETTES, (palette) => set({ palette }))}`;
}
