// Files that aren't scenarios: maps, tables and images.
import { html, nothing } from "lit";
import type { Host } from "../../element/host";
import { asFault } from "../../engine/errors";
import { unused } from "../../engine/names";
import { borrow } from "../../engine/pool";
import type { Data, Document, Flow } from "../../generated/types";
import { openDialog } from "../../ui/dialog";
import { choice, selectField } from "../../ui/fields";
import { bytesOf } from "../../ui/file";
import { greyPixels } from "../../ui/grey";
import { goTo } from "./outbreak";

function stem(file: File): string {
  return file.name.replace(/\.[^.]*$/, "");
}

export async function openMap(app: Host, file: File): Promise<void> {
  const bytes = await bytesOf(file);
  const domain = await borrow("importer", "import", (engine) =>
    engine.importMap(bytes, /\.msh$/i.test(file.name)),
  );
  // Coordinates that can't be degrees are refused with a message that says so; then they are lengths.
  await goTo(app, stem(file), domain).catch((thrown) => {
    if (
      !asFault(thrown).message.includes("`planar`") ||
      !confirm(`${asFault(thrown).message}\n\nRead the coordinates as plain lengths?`)
    )
      throw thrown;
    return goTo(app, stem(file), { ...domain, planar: true });
  });
}

/** `document` with a field of data, used as `use` says: as a start, as a factor on a parameter, or not yet. */
async function withField(document: Document, wish: string, field: Data, use: string): Promise<Document> {
  const name = unused(document, [wish], wish);
  const [kind, target = ""] = use.split(":");
  const compartments = document.compartments.map((each) =>
    kind === "start" && each.name === target ? { ...each, initial: name } : each,
  );
  const scale = (flows: Flow[]) =>
    borrow("simulator", "background", async (engine) => {
      const rates = await engine.substitute(
        flows.map(({ rate }) => String(rate)),
        target,
        `(${target}*${name})`,
      );
      return flows.map((flow, k) => ({ ...flow, rate: rates[k] ?? flow.rate }));
    });
  const flows = kind === "scale" ? await scale(document.flows ?? []) : document.flows;
  const view = kind === "start" ? { ...document.view, ranges: {} } : document.view;
  return { ...document, data: { ...document.data, [name]: field }, compartments, flows, view };
}

/** Asks what a table or an image is for, and adds it to the open scenario. */
export function addData(app: Host, file: File): void {
  const { player } = app;
  const isImage = file.type.startsWith("image/");
  const { compartments = [], sliders = [] } = player.info?.description ?? {};
  const uses: [string, string][] = [
    ...compartments.map(({ name, label }): [string, string] => [`start:${name}`, `${label} at the start`]),
    ...sliders
      .filter(({ group, symbol }) => group === "Rates" && symbol)
      .map(({ name, label }): [string, string] => [`scale:${name}`, `A factor on ${label || name}`]),
    ["", "Only a name to use in formulas"],
  ];
  let [kind, use, status] = [isImage ? "image" : "places", uses[0]?.[0] ?? "", ""];
  const changed = async (document: Document): Promise<Document> => {
    const bytes = await bytesOf(file);
    if (kind === "observed") {
      const series = await borrow("importer", "import", (engine) =>
        engine.importObserved(bytes, JSON.stringify(document)),
      );
      return { ...document, observed: [...(document.observed ?? []), ...series] };
    }
    const field = await borrow("importer", "import", async (engine) =>
      isImage ? engine.importImage(...(await greyPixels(file))) : engine.importPlaces(bytes),
    );
    return withField(document, isImage ? "image" : "population", field, use);
  };
  const update = (change: () => unknown) => [change(), dialog.update()];
  const add = async () => {
    try {
      if (player.info)
        await player.edit({
          kind: "replace",
          json: JSON.stringify(await changed(player.info.document)),
          keepEvents: true,
        });
      dialog.close();
    } catch (thrown) {
      update(() => (status = `${file.name}: ${asFault(thrown).message}`));
    }
  };
  const hints: Record<string, string> = {
    places:
      "Columns for longitude, latitude and a count. The counts are spread over the land, and their total is kept.",
    observed: "A column of days or dates, and one or more of counts. They are drawn over the chart.",
    image: "The image is stretched over the whole domain. Black is 0, and white is 1.",
  };
  const dialog = openDialog(
    `Add ${file.name}`,
    () => html`<div class="place">
      ${
        isImage
          ? nothing
          : choice(
              "What the table holds",
              kind,
              [
                ["places", "Places with counts"],
                ["observed", "Counts over time"],
              ],
              (next) => update(() => (kind = next)),
            )
      }
      <p class="note">${hints[kind]}</p>
      ${kind === "observed" ? nothing : selectField("Use it as", use, uses, (next) => update(() => (use = next)))}
      ${status ? html`<p class="alert" role="alert">${status}</p>` : nothing}
      <p class="actions"><button type="button" class="primary" @click=${add}>Add</button></p>
    </div>`,
  );
}

/** Deals with a file if it is a map, a table or an image, and tells whether it was. */
export async function addFile(app: Host, file: File, start: string): Promise<boolean> {
  const isGeoJson =
    /"type"\s*:\s*"(Feature|\w*Polygon|Geometry)/.test(start) &&
    !/"(version|checkpoint)"\s*:\s*\d+\s*,/.test(start.slice(0, start.indexOf('"type"')));
  if (/\.(geojson|msh)$/i.test(file.name) || isGeoJson) await openMap(app, file);
  else if (file.type.startsWith("image/") || /\.(csv|tsv|txt)$/i.test(file.name)) addData(app, file);
  else return false;
  return true;
}
