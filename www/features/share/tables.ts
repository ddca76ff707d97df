// Tables with the command line's columns, at full precision, and then those of any pinned run.
import type { Player } from "../../element/player";
import type { Info } from "../../generated/types";
import { separate, type Totals, totalsOf, unlessItFails } from "./comparison";
import { type Replay, replay } from "./replay";

type Column = [heading: string, values: ArrayLike<number>];

/**
 * The first column sets the length, and a shorter one leaves its cells empty. The headings hold only letters, digits
 * and spaces, so a spreadsheet can't take one for a formula.
 */
function csv(columns: Column[]): Blob {
  const rows = Array.from(columns[0]?.[1] ?? [], (_, row) => columns.map(([, values]) => values[row]));
  return new Blob(
    [columns.map(([heading]) => heading), ...rows].map((row) => `${row.join(",")}\n`),
    { type: "text/csv" },
  );
}

function asPinned(columns: Column[]): Column[] {
  return columns.map(([heading, values]) => [`pinned ${heading}`, values]);
}

export async function totalsTable(info: Info, run: Replay): Promise<Blob> {
  const [live, pinned] = await totalsOf(run);
  const marked = info.document.flows?.some(({ infection }) => infection);
  const columns = ({ totals, exited, infections }: Totals): Column[] => {
    const cases: Column = ["new cases", infections.map((sum, k) => sum - (infections[k - 1] ?? sum))];
    return [
      ...info.description.compartments.map(({ name }, c): Column => [name, totals[c] ?? []]),
      ["exited", exited],
      ...(marked ? [cases] : []),
    ];
  };
  return csv([["t", live.times], ...columns(live), ...asPinned(pinned ? columns(pinned) : [])]);
}

export function vtkText(player: Player): Promise<string> {
  return player.ask((engine, id) => engine.vtk(id));
}

export async function fieldsTable(info: Info, player: Player, run: Replay): Promise<Blob> {
  const { t, fields } = await player.snapshot();
  // A VTK file lists the nodes' positions, on a grid or a mesh alike, in the fields' order.
  const lines = (await vtkText(player)).split("\n");
  const first = lines.findIndex((line) => line.startsWith("POINTS")) + 1;
  const points = lines.slice(first, first + info.nodes).map((line) => line.split(" ").map(Number));
  const axes = info.bounds.map((_, a): Column => ["xyz"[a] ?? "", points.map((point) => point[a] ?? 0)]);

  const names = Object.keys(fields);
  let before = names.map((name): Column => [name, []]);
  const [, pinned] = separate(run);
  if (pinned)
    await replay(pinned, [t], async (engine, id) => {
      before = Object.entries((await engine.snapshot(id, names)).fields);
    }).catch(unlessItFails);

  const degrees = await player.ask((engine, id) => engine.degrees(id));
  const places = degrees
    ? ["lon", "lat"].map((name, a): Column => [name, degrees.filter((_, k) => k % 2 === a)])
    : [];
  return csv([...axes, ...Object.entries(fields), ...asPinned(pinned ? before : []), ...places]);
}
