// CSV files with the command line's columns, at full precision.
import type { Player } from "../element/player";
import type { Info } from "../generated/types";
import { type Replay, replay, roundTimes } from "./replay";

/** The headings are names, which hold only letters and digits: a spreadsheet can't take one for a formula. */
function csv(headings: string[], rows: (number | undefined)[][]): Blob {
  return new Blob(
    [headings, ...rows].map((row) => `${row.join(",")}\n`),
    { type: "text/csv" },
  );
}

export async function totalsTable(info: Info, run: Replay): Promise<Blob> {
  const names = info.description.compartments.map(({ name }) => name);
  const rows: (number | undefined)[][] = [];
  await replay(run, roundTimes(run.until), async (engine, id) => {
    const { t, totals, exited } = await engine.snapshot(id, names);
    rows.push([t, ...names.map((name) => totals[name]), exited]);
  });
  return csv(["t", ...names, "exited"], rows);
}

/** Each node's position along each axis. On a grid, x changes fastest. */
function coordinates({ description: { axes } }: Info, count: number): number[][] {
  if (!axes.length)
    throw new Error("Fields on a mesh can’t be saved from here. Use `epifield run` on the scenario’s file.");
  let stride = 1;
  return axes.map(({ range: [low, high], nodes }) => {
    const every = stride;
    stride *= nodes;
    return Array.from(
      { length: count },
      (_, k) => low + ((high - low) * (Math.floor(k / every) % nodes)) / (nodes - 1),
    );
  });
}

export async function fieldsTable(info: Info, player: Player): Promise<Blob> {
  const { fields } = await player.snapshot();
  const count = Object.values(fields)[0]?.length ?? 0;
  const places = coordinates(info, count);
  const columns = [...places, ...Object.values(fields)];
  return csv(
    [...["x", "y", "z"].slice(0, places.length), ...Object.keys(fields)],
    Array.from({ length: count }, (_, node) => columns.map((column) => column[node])),
  );
}
