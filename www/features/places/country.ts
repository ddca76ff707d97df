// One of the classroom illnesses, moved to a country or to several.
import { borrow } from "../../engine/pool";
import { presetText } from "../../engine/text";
import type { Document, Parameter } from "../../generated/types";

export const ILLNESSES: [preset: string, label: string][] = [
  ["influenza", "Flu"],
  ["measles", "Measles"],
  ["covid-like", "COVID-like"],
];
const SURVEY_NODES = 1000;
/** With a day's travel at this share of the land's width, the mesh resolves the front and the run has time to cross it. */
const TRAVEL = 1 / 30;
const MOST_FIRST_CASES = 100;
const TAKES_THE =
  /^(United|Netherlands|Philippines|Bahamas|Gambia|Maldives|Seychelles|Comoros|Isle|Vatican)|Republic|Islands|Territor/;

function inWords(names: string[]): string {
  return new Intl.ListFormat("en-GB").format(
    names.map((name) => (TAKES_THE.test(name) ? `the ${name}` : name)),
  );
}

/** It starts in the largest town. */
export async function illnessIn(preset: string, names: string[]): Promise<Document> {
  const base: Document = JSON.parse(await presetText(preset));
  const domain = { ...base.domain, names };
  const bare = {
    version: 1,
    domain: { ...domain, districts: false },
    compartments: [{ name: "S" }],
    time: { end: 1 },
  };
  const [{ area }, [town]] = await borrow("simulator", "background", async (engine, id) => {
    await engine.load(id, JSON.stringify(bare), SURVEY_NODES);
    return Promise.all([engine.survey(id), engine.findTowns(id, "")]);
  });
  if (!town) throw new Error(`${inWords(names)} has no listed town to start in.`);
  const distance = (times: number) => Number((times * TRAVEL * Math.sqrt(area)).toPrecision(2));
  const count = Math.min(MOST_FIRST_CASES, Math.ceil(town.population / 100) || 1);
  return {
    ...base,
    title: base.title?.replace(/ in .*/, ` in ${inWords(names)}`),
    description: `${base.description?.replace(/\d+ cases/, count === 1 ? "one case" : `${count} cases`)} Nobody crosses the sea.`,
    try: "Tap your town to start it there. Then find what stops it.",
    domain,
    parameters: {
      ...base.parameters,
      distance: {
        ...(base.parameters?.distance as Parameter),
        value: distance(1),
        min: distance(0.4),
        max: distance(3),
      },
    },
    events: base.events?.map((event) => ({
      ...event,
      introduce: event.introduce && { ...event.introduce, at: town.name, count },
    })),
  };
}
