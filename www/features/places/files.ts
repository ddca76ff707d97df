// Tells maps and data from scenarios, among the files that a reader gives.
import type { Host } from "../../element/host";
import { findSaid } from "../../engine/errors";
import { addData } from "./data-dialog";
import { openMap } from "./map-dialog";

export const MAP_TYPES = ".geojson,.topojson,.json,.kml,.kmz,.zip,.shp,.dbf,.prj,.cpg,.shx,.msh";
export const DATA_TYPES = ".csv,.tsv,.txt,.dat,.xlsx,.zip,.tif,.tiff,.asc,.prj,image/*";

const COMPANION = /\.(dbf|prj|cpg|shx|sbn|sbx|qpj|qix|xml)$/i;

/** The first file that stands by itself, and those that share its name. */
export function withCompanions(files: File[]): [File, File[]] {
  const file = files.find(({ name }) => !COMPANION.test(name));
  if (!file)
    throw new Error("A shapefile needs its .shp too. Choose all of its files together, or their zip.");
  const stem = ({ name }: File) => name.replace(/\.[^.]*$/, "").toLowerCase();
  return [file, files.filter((other) => other !== file && stem(other) === stem(file))];
}

/** Adds the data among `files`. */
export function addFiles(app: Host, files: File[]): void {
  addData(app, ...withCompanions(files));
}

/** Deals with a file if it is a map or data, and tells whether it was. `start` is its first text. */
export async function addFile(app: Host, file: File, companions: File[], start: string): Promise<boolean> {
  const isJsonMap =
    /"type"\s*:\s*"(Feature|\w*Polygon|Geometry|Topology)/.test(start) &&
    !/"(version|checkpoint)"\s*:\s*\d+\s*,/.test(start.slice(0, start.indexOf('"type"')));
  if (/\.zip$/i.test(file.name)) {
    await openMap(app, file, []).catch((thrown) => {
      if (!findSaid(thrown, "ReadProblem.NoMap")) throw thrown;
      addData(app, file, []);
    });
  } else if (/\.(geojson|topojson|kml|kmz|shp|msh)$/i.test(file.name) || isJsonMap) {
    await openMap(app, file, companions);
  } else if (file.type.startsWith("image/") || /\.(csv|tsv|txt|dat|xlsx?|tiff?|asc)$/i.test(file.name)) {
    addData(app, file, companions);
  } else return false;
  return true;
}
