// What the Export dialog offers. A new format is one more entry here.
import type { Host } from "../../element/host";
import { writeLink } from "../../element/link";
import { measuresOf } from "../../element/parts/bands";
import type { Info } from "../../generated/types";
import { jsonFile } from "../../ui/save";
import { chartFile } from "./chart";
import { totalsOf } from "./comparison";
import { oneFile } from "./one-file";
import { film, still } from "./pictures";
import type { Replay } from "./replay";
import { fieldsTable, totalsTable, vtkText } from "./tables";

export interface Job {
  app: Host;
  info: Info;
  run: Replay;
}

export interface Format {
  /** Whether it holds the model, the present moment, or the run over time. */
  of: "model" | "moment" | "run";
  name: string;
  about: string;
  /** What follows the title in the file's name. */
  ending: string;
  make(job: Job): Promise<Blob>;
}

export const FORMATS: Format[] = [
  {
    of: "model",
    name: "Scenario",
    about: "With your changes. It opens here and on the command line.",
    ending: ".json",
    make: async ({ run }) => jsonFile(run.scenario),
  },
  {
    of: "model",
    name: "Save as one file",
    about: "This page with this scene, to run with no network.",
    ending: ".html",
    make: async ({ app }) => oneFile(await writeLink(await app.link()), app.player.info?.atlas?.names),
  },
  {
    of: "moment",
    name: "Picture",
    about: "The maps, labelled, at print resolution.",
    ending: ".png",
    make: ({ app, info }) => still(info, app.player),
  },
  {
    of: "moment",
    name: "Fields",
    about: "Every density at every node.",
    ending: "-fields.csv",
    make: ({ app, info, run }) => fieldsTable(info, app.player, run),
  },
  {
    of: "moment",
    name: "Mesh and fields",
    about: "For ParaView and programs like it.",
    ending: ".vtk",
    make: async ({ app }) => new Blob([await vtkText(app.player)], { type: "application/octet-stream" }),
  },
  {
    of: "moment",
    name: "Checkpoint",
    about: "Open it later to carry on from exactly here.",
    ending: "-checkpoint.json",
    make: async ({ app }) => jsonFile(await app.player.ask((engine, id) => engine.checkpoint(id))),
  },
  {
    of: "run",
    name: "Totals",
    about: "With new cases, at even times, for a spreadsheet.",
    ending: "-totals.csv",
    make: ({ info, run }) => totalsTable(info, run),
  },
  {
    of: "run",
    name: "Chart",
    about: "The chart as a drawing that scales.",
    ending: "-chart.svg",
    make: async ({ app: { player }, info, run }) =>
      chartFile(info, player.frame ? measuresOf(player.frame) : [], ...(await totalsOf(run))),
  },
  {
    of: "run",
    name: "Video",
    about: "The maps in ten seconds, for slides.",
    ending: ".mp4",
    make: async ({ info, run }) => film(info, run, (await import("./video")).video),
  },
  {
    of: "run",
    name: "Animation",
    about: "The same, smaller, and it plays anywhere.",
    ending: ".gif",
    make: async ({ info, run }) => film(info, run, (await import("./gif")).gif),
  },
];
