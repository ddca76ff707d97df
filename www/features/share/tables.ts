// Tables with the command line's columns, at full precision.
import type { Player } from "../../element/player";
import type { Info } from "../../generated/types";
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

export function vtkText(player: Player): Promise<string> {
  return player.ask((engine, id) => engine.vtk(id));
}

export async function fieldsTable(info: Info, player: Player): Promise<Blob> {
  const { fields } = await player.snapshot();
  const [axes, columns] = [["x", "y", "z"].slice(0, info.bounds.length), Object.values(fields)];
  // A VTK file lists the nodes' positions, on a grid or a mesh alike, in the fields' order.
  const lines = (await vtkText(player)).split("\n");
  const first = lines.findIndex((line) => line.startsWith("POINTS")) + 1;
  const rows = lines
    .slice(first, first + (columns[0]?.length ?? 0))
    .map((line, node) => [
      ...line.split(" ", axes.length).map(Number),
      ...columns.map((column) => column[node]),
    ]);
  return csv([...axes, ...Object.keys(fields)], rows);
}
