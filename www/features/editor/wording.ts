// The solver's messages name keys of the JSON. The form has labels instead, so it says these in its own words.
import { type Fault, findSaid, type Said } from "../../engine/errors";

type Args = Record<string, unknown>;

const ONE_SIDE = "this rule was drawn along one edge of another place; choose its “Edge” again";

/** What to say in place of each message, by its code. */
const WORDING: Record<string, (args: Args) => string> = {
  "Problem.NoCompartments": () => "a model needs a compartment; press “+ Compartment”",
  "Problem.FlowWithoutEnds": () => "“From” and “To” are both outside; choose a compartment for one of them",
  "Problem.FlowToItself": () => "“From” and “To” are the same; change one",
  "Problem.MinNotBelowMax": () => "“From” must be below “To”",
  "Problem.LogScale": () => "this slider has a log scale, so “From” must be above 0",
  "Problem.InnerRadius": () => "“Inner radius” must be from 0.001 to 0.999 times “Radius”",
  "Problem.WrongAxisCount": ({ given, axes }) =>
    `there are ${given} values, but this place has ${axes === 1 ? "one axis" : `${axes} axes`}; give one value, or one for each axis`,
  "Problem.WrongType": ({ found }) =>
    (found as Said).code === "JsonKind.Text"
      ? "this needs a plain number, such as 10 or 0.5"
      : "this takes one value; remove the semicolon",
  "Problem.ModesOutsideNoise": () => "kx, ky and kz mean something only in a noise’s “Variance of each”",
  "Problem.PeriodicSide": () =>
    "that edge wraps round, so it has no border; untick that, or choose another “Edge”",
  "Problem.UnknownSide": ({ on }) => `this place has no ${on} edge; choose another “Edge”`,
  "Problem.UnknownCurve": ({ on }) => `this place has no ${on} edge; choose another “Edge”`,
  "Problem.SpanNeedsSide": () => ONE_SIDE,
  "Problem.SpanNeedsCurve": () => ONE_SIDE,
  "Problem.NameExited": () => "`exited` is the name for those who leave; choose another",
  "Problem.NoProperties": () => "this comes from a map, and the place is no longer one; remove it",
  "Problem.RepeatedDistrict": ({ key }) =>
    `${key} has more than one row; tick “A total for each district” to add them up`,
  "Problem.TooManySteps": () => "the run would take too many steps; lower “Run until”",
  "GeoProblem.NotMeshed": () => "it could not be meshed; change “Nodes”",
  "GeoProblem.RasterOffMesh": () =>
    "its counts are all on land that is too small for the mesh; raise “Nodes”",
  "FormulaProblem.Undeclared": ({ name, advice }) =>
    `unknown name \`${name}\`; make it a slider, or ${(advice as Said).text}`,
  "FormulaProblem.NoAxis": ({ name }) =>
    `this place has no ${name} axis; remove \`${name}\`, or change “Shape”`,
  "FormulaProblem.NoDegrees": ({ name }) => `only a country or a map has \`${name}\`; use \`x\` and \`y\``,
  "FormulaProblem.TooLong": ({ limit }) =>
    `the formula is longer than ${limit} characters; name parts of it under “Definitions”`,
  "FormulaProblem.TooDeep": ({ limit }) =>
    `the formula is nested more than ${limit} deep; name parts of it under “Definitions”`,
  "Part.Initial": ({ name }) => `the density of ${name} at the start`,
  "Part.Diffusion": ({ name }) => `the spread of ${name}`,
  "Part.BoundaryTest": ({ name }) => `“Only where” on the border of ${name}`,
  "Part.BoundaryValue": ({ name }) => `the density on the border of ${name}`,
  "Remedy.CheckDiffusion": () => "check its “Spread” for extreme values",
  "Remedy.ShortenStep": () => "press “Done”, and shorten the step under “Method”",
};

/** The places that have no field in the form. */
const ELSEWHERE: Record<string, string> = {
  view: "In a map or a slider that is on show",
  events: "In a change that is marked on the chart",
  pinned: "In the pinned run",
  method: "Under “Method”",
};

/** The cause of a mistake and its remedy, to stand beside the field. */
export function reasonInForm({ reason, message, detail }: Fault): string {
  return Object.entries(WORDING).reduce((text, [code, word]) => {
    const said = findSaid(detail, code);
    return said ? text.replace(said.text, () => word(said.args)) : text;
  }, reason ?? message);
}

/** The same for a mistake that no field shows. */
export function messageInForm(fault: Fault): string {
  const place = ELSEWHERE[fault.path?.match(/^\w+/)?.[0] ?? ""];
  return place ? `${place}: ${reasonInForm(fault)}` : reasonInForm(fault);
}
