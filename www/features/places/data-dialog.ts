// Previews a table, a raster or an image, and adds it to the open scenario.
import { html, nothing } from "lit";
import type { Host } from "../../element/host";
import { asFault, type Fault, findSaid } from "../../engine/errors";
import type { TableStart } from "../../engine/import-worker";
import { borrow } from "../../engine/pool";
import type { Data, Document, Observed } from "../../generated/types";
import { openDialog } from "../../ui/dialog";
import { checkbox, choice, inputValue, selectField } from "../../ui/fields";
import { usesOf, withField } from "./data-use";
import { Filter, nameField, PATH, propertiesOf, Reading } from "./preview";

type Kind = "places" | "observed" | "table" | "raster" | "image";
type Keys = Data & Partial<Observed>;

const TABLES: [Kind, string][] = [
  ["places", "Places with counts"],
  ["observed", "Counts over time"],
  ["table", "Values by district"],
];
const HINTS: Record<Kind, string> = {
  places: "The counts are spread over the land, and their total is kept.",
  observed: "The counts are drawn over the chart. Rows that share a time are added.",
  table: "Each row goes to the district that has its code or its name.",
  raster: "Each node gets the mean over its own area.",
  image: "The image is stretched over the whole domain. Black is 0, and white is 1.",
};
/** Refusals which show that a file is of another kind than the one tried. */
const OTHER_KIND = ["NoCoordinates", "NoHeader", "NoTimes"]
  .map((name) => `TableProblem.${name}`)
  .concat("ReadProblem.NoTable");
/** In the menu of columns. No header has a line break. */
const EACH_ROW = "\n";
const SHOWN_COLUMNS = 30;

function kindsOf(file: File, { domain }: Document): Kind[] {
  if (/\.(tiff?|asc)$/i.test(file.name)) return ["raster"];
  if (file.type.startsWith("image/")) return ["image"];
  const tables = TABLES.map(([kind]) => kind).filter((kind) => kind !== "table" || domain.shape === "region");
  return /\.zip$/i.test(file.name) ? [...tables, "raster"] : tables;
}

function firstRows({ headers, rows }: TableStart): unknown {
  return html`<div class="first-rows" tabindex="0" role="region" aria-label="The first rows"><table>
    <tr>${headers.slice(0, SHOWN_COLUMNS).map((header) => html`<th>${header}</th>`)}</tr>
    ${rows.map((row) => html`<tr>${row.slice(0, SHOWN_COLUMNS).map((cell) => html`<td>${cell}</td>`)}</tr>`)}
  </table></div>`;
}

/** The menus that say which column is which. `found` has what the importer chose where `keys` says nothing. */
function keyFields(
  kind: Kind,
  keys: Keys,
  reading: Reading,
  headers: string[],
  set: (change: Keys) => unknown,
): unknown[] {
  const series = reading.document?.observed ?? [];
  const found: Keys = {
    ...(series[0] ?? reading.document?.data?.field),
    ...JSON.parse(JSON.stringify(keys)),
  };
  const column = (label: string, key: "lon" | "lat" | "time" | "key") =>
    nameField(label, found[key], headers, (name) => set({ [key]: name }));
  const counts = (blank: string) =>
    nameField(
      "Counts",
      keys.count ? EACH_ROW : found.column,
      headers,
      (name) => set(name === EACH_ROW ? { count: 1, column: undefined } : { count: undefined, column: name }),
      [
        ["", blank],
        [EACH_ROW, "One for each row"],
      ],
    );
  const total = (label: string) => checkbox(label, keys.total ?? false, (total) => set({ total }));
  const properties = reading.asked ? propertiesOf(reading.asked) : [];
  const fields: Record<Kind, unknown[]> = {
    places: [column("Longitude", "lon"), column("Latitude", "lat"), counts("Choose…")],
    observed: [
      nameField("Times", found.time, headers, (time) => set({ time }), [["", "Automatic"]]),
      counts("All the numbers"),
      nameField("A series for each", keys.by, headers, (by) => set({ by }), [["", "Don’t split"]]),
      found.start
        ? html`<label class="field"><span>Time 0 is</span><input type="date" .value=${found.start.slice(0, 10)} @change=${(event: Event) => set({ start: inputValue(event) || undefined })}></label>`
        : nothing,
      keys.dates || reading.said("TableProblem.AmbiguousDate")
        ? nameField("Dates start with", keys.dates, [], (dates) => set({ dates: dates as Keys["dates"] }), [
            ["", "Choose…"],
            ["dmy", "The day"],
            ["mdy", "The month"],
            ["ymd", "The year"],
          ])
        : nothing,
      checkbox("Running totals", keys.cumulative ?? false, (cumulative) => set({ cumulative })),
    ],
    table: [
      column("Districts", "key"),
      nameField("Match the map’s", found.match, properties, (match) => set({ match })),
      nameField("Values", found.column, headers, (column) => set({ column })),
      total("Each is a district’s total"),
    ],
    raster: [total("Each cell is a count, not a density")],
    image: [],
  };
  const decimal = nameField("Decimal mark", keys.decimal, [], (decimal) => set({ decimal }), [
    ["", "Choose…"],
    [".", "A point"],
    [",", "A comma"],
  ]);
  return [...fields[kind], keys.decimal || reading.said("TableProblem.AmbiguousNumber") ? decimal : nothing];
}

export function addData(app: Host, file: File, companions: File[]): void {
  const { player } = app;
  if (!player.info) return;
  const [base, uses] = [player.info.document, usesOf(player.info.description)];
  const [reading, filter, kinds] = [new Reading(file, companions), new Filter(), kindsOf(file, base)];
  const keys: Record<Kind, Keys> = {
    places: {},
    observed: {},
    table: { total: true },
    raster: {},
    image: {},
  };
  let [chosen, use]: [Kind | undefined, string] = [undefined, uses[0]?.[0] ?? ""];
  let [start, sheet, parts]: [TableStart | undefined, string | undefined, string[]] = [
    undefined,
    undefined,
    [],
  ];

  const isTable = (kind: Kind) => kind !== "raster" && kind !== "image";
  const kindOf = ({ observed, data }: Document) =>
    observed ? "observed" : kinds.find((kind) => kind in (data?.field ?? {}));
  const present = () => chosen ?? (reading.asked && kindOf(reading.asked)) ?? kinds[0] ?? "places";
  const asking = (kind: Kind): Document => {
    const { version, domain, compartments, time, units } = base;
    const given = { ...keys[kind], ...(isTable(kind) ? { where: filter.where, sheet } : { layer: sheet }) };
    const part =
      kind === "observed"
        ? { observed: [{ ...given, counts: PATH }] }
        : { data: { field: { ...given, [kind]: PATH } } };
    return { version, domain, compartments, time, units, ...part };
  };
  const isOtherKind = (fault: Fault) => OTHER_KIND.some((code) => findSaid(fault, code));
  const read = async () => {
    await reading.read((chosen ? [chosen] : kinds).map(asking), isOtherKind);
    const said = reading.said("ReadNote.Sheet") ?? reading.said("ReadProblem.InSheet");
    if (said) [sheet, parts] = [said.name as string, [said.name as string, ...(said.others as string[])]];
    parts = (reading.said("ReadProblem.Several")?.names as string[] | undefined) ?? parts;
    if (!start && isTable(present()))
      start = await borrow("importer", "import", (engine) => engine.preview(file, sheet)).catch(
        () => undefined,
      );
    dialog.update();
  };
  const change = (kind: Kind, change: Keys = {}) => {
    [chosen, keys[kind]] = [kind, { ...keys[kind], ...change }];
    return read();
  };
  const turnTo = (name: string | undefined) => {
    [sheet, start] = [name, undefined];
    return read();
  };
  const add = async () => {
    const [outcome, document] = [await reading.outcome(), player.info?.document];
    if (!outcome || !document) return;
    const field = outcome.data?.field;
    const changed = field
      ? await withField(document, field.image ? "image" : "population", field, use)
      : { ...document, observed: [...(document.observed ?? []), ...(outcome.observed ?? [])] };
    await player.edit({ kind: "replace", json: JSON.stringify(changed), keepEvents: true });
    dialog.close();
  };
  const refuse = (thrown: unknown) => {
    reading.fault = asFault(thrown);
    dialog.update();
  };
  const dialog = openDialog(`Add ${file.name}`, () => {
    const [kind, headers] = [present(), start?.headers ?? []];
    return html`<div class="place">
      ${
        isTable(kind)
          ? choice(
              "What the table holds",
              kind,
              TABLES.filter(([each]) => kinds.includes(each)),
              (next) => change(next),
            )
          : nothing
      }
      <p class="note">${HINTS[kind]}</p>
      ${start ? firstRows(start) : nothing}
      <div class="keys">
        ${parts.length ? nameField("Sheet", sheet, parts, turnTo) : nothing}
        ${start || !isTable(kind) ? keyFields(kind, keys[kind], reading, headers, (keys) => change(kind, keys)) : nothing}
      </div>
      ${start ? filter.fields("Keep rows where", headers, () => change(kind)) : nothing}
      ${reading.summary()}
      <p class="actions">
        ${kind === "observed" ? nothing : selectField("Use it as", use, uses, (next) => (use = next))}
        <button type="button" class="primary" @click=${() => add().catch(refuse)}>Add</button>
      </p>
    </div>`;
  });
  reading.changed = dialog.update;
  read();
}
