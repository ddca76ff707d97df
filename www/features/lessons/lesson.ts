// The format of a lesson file, and its reader. docs/lessons.md describes it.
import { withCopy } from "../../engine/copies";
import { asFault } from "../../engine/errors";
import { parseKeepingSeeds } from "../../engine/json";
import type { Document } from "../../generated/types";

const VERSION = 1;
const MOST_STEPS = 50;
const VIEWS = ["maps", "chart", "border"];

type Values = Record<string, number>;

export interface Step {
  title: string;
  minutes: number;
  question: string;
  options: string[];
  /** The right option, from 0. */
  answer: number;
  try: string;
  explain: string;
  teacher?: string;
  /** Keys that replace those of the lesson's scenario. */
  scenario?: Partial<Document>;
  /** The sliders' values at the start of the step, and once it has been done. */
  start?: Values;
  solution?: Values;
  controls?: string[];
  views?: string[];
  answers?: string[];
}

export interface Lesson {
  lesson: number;
  title: string;
  summary: string;
  aims: string[];
  /** What to take away, for the last page. */
  recap?: string[];
  scenario: Document;
  steps: Step[];
}

/** Throws unless the value at `path` is as it should be. */
type Check = (value: unknown, path: string) => void;

function refuse(path: string, cause: string): never {
  throw new Error(path ? `${path}: ${cause}` : cause);
}

function must(holds: (value: unknown) => unknown, wanted: string): Check {
  return (value, path) => {
    const found = value === undefined ? "it is missing" : `found ${JSON.stringify(value).slice(0, 40)}`;
    if (!holds(value)) refuse(path, `${found}; give ${wanted}`);
  };
}

const text = must((value) => typeof value === "string" && value.trim(), "some text");
const object = must((value) => value && typeof value === "object" && !Array.isArray(value), "an object");
const oneOf = (names: string[]) =>
  must((value) => names.includes(value as string), `one of ${names.join(", ")}`);

function optional(check: Check): Check {
  return (value, path) => value === undefined || check(value, path);
}

function listOf(check: Check, least = 0, most = MOST_STEPS): Check {
  return (list, path) => {
    must(
      (list) => Array.isArray(list) && list.length >= least && list.length <= most,
      `a list of ${least} to ${most}`,
    )(list, path);
    for (const [k, item] of (list as unknown[]).entries()) check(item, `${path}[${k}]`);
  };
}

const values: Check = (given, path) => {
  object(given, path);
  for (const [name, value] of Object.entries(given as object))
    must(Number.isFinite, "a number")(value, `${path}.${name}`);
};

function shape<T>(checks: Record<keyof T, Check>): Check {
  return (given, path) => {
    object(given, path);
    const at = (key: string) => (path ? `${path}.${key}` : key);
    for (const [key, check] of Object.entries<Check>(checks))
      check((given as Record<string, unknown>)[key], at(key));
    const unknown = Object.keys(given as object).find((key) => !Object.hasOwn(checks, key));
    if (unknown !== undefined) refuse(at(unknown), `unknown key; use ${Object.keys(checks).join(", ")}`);
  };
}

const checkShape = shape<Lesson>({
  lesson: must(
    (value) => value === VERSION,
    `${VERSION}, the version of the lesson format that this Epifield reads`,
  ),
  title: text,
  summary: text,
  aims: listOf(text),
  recap: optional(listOf(text)),
  scenario: object,
  steps: listOf(
    shape<Step>({
      title: text,
      minutes: must((value) => Number.isFinite(value) && (value as number) > 0, "a number above 0"),
      question: text,
      options: listOf(text, 2, 8),
      answer: must(Number.isInteger, "the right option’s position, from 0"),
      try: text,
      explain: text,
      teacher: optional(text),
      scenario: optional(object),
      start: optional(values),
      solution: optional(values),
      controls: optional(listOf(text)),
      views: optional(listOf(oneOf(VIEWS))),
      answers: optional(listOf(text)),
    }),
    1,
  ),
});

export function scenarioOf(lesson: Lesson, step: Step): Document {
  return { ...lesson.scenario, ...step.scenario };
}

export function minutesOf({ steps }: Lesson): number {
  return Math.ceil(steps.reduce((sum, { minutes }) => sum + minutes, 0));
}

/** Opens a step in the solver, so that a mistake shows when the file is loaded and not in front of a class. */
async function checkStep(lesson: Lesson, step: Step, path: string): Promise<void> {
  const last = step.options.length - 1;
  must(() => step.answer >= 0 && step.answer <= last, `a number from 0 to ${last}`)(
    step.answer,
    `${path}.answer`,
  );
  let at = step.scenario ? `${path}.scenario` : "scenario";
  await withCopy(
    "lesson",
    { text: JSON.stringify(scenarioOf(lesson, step)) },
    undefined,
    async ({ engine, id }) => {
      const display = { width: 1, height: 1, dark: false, single: true, pick: null, hover: null };
      const names =
        (await engine.show(id, display, -1)).info?.description.sliders.map(({ name }) => name) ?? [];
      for (const [k, name] of step.controls?.entries() ?? []) {
        at = `${path}.controls[${k}]`;
        oneOf([...names, "@seed"])(name, "");
      }
      for (const key of ["start", "solution"] as const) {
        at = `${path}.${key}`;
        for (const [name, value] of Object.entries(step[key] ?? {}))
          await engine.edit(id, { kind: "set", name, value, continues: false });
      }
    },
  ).catch((thrown) => refuse(at, asFault(thrown).message));
}

/** Reads a teacher's file. A refusal names the path. `answers` are those that a step may show. */
export async function readLesson(json: string, answers: string[]): Promise<Lesson> {
  let lesson: Lesson;
  try {
    lesson = parseKeepingSeeds(json) as Lesson;
  } catch (thrown) {
    refuse("", `this is not JSON: ${asFault(thrown).message}`);
  }
  checkShape(lesson, "");
  for (const [k, step] of lesson.steps.entries()) {
    optional(listOf(oneOf(answers)))(step.answers, `steps[${k}].answers`);
    await checkStep(lesson, step, `steps[${k}]`);
  }
  return lesson;
}
