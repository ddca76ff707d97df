// Opens a map or a mesh. If it raises a question, or has many districts to choose among, it is previewed first.
import { html, nothing } from "lit";
import type { Host } from "../../element/host";
import { asFault } from "../../engine/errors";
import type { Domain } from "../../generated/types";
import { openDialog } from "../../ui/dialog";
import { checkbox } from "../../ui/fields";
import { goTo } from "./outbreak";
import { Filter, nameField, PATH, propertiesOf, Reading } from "./preview";

const FEW_DISTRICTS = 12;

export async function openMap(app: Host, file: File, companions: File[]): Promise<void> {
  const [reading, filter] = [new Reading(file, companions), new Filter()];
  const isMesh = /\.msh$/i.test(file.name);
  let keys: Partial<Domain> = {};
  const read = (change: Partial<Domain> = {}) => {
    keys = { ...keys, ...change };
    const domain: Domain = isMesh
      ? { shape: "mesh", file: PATH }
      : { ...keys, shape: "region", map: PATH, where: filter.where };
    return reading.read([{ version: 1, domain, compartments: [{ name: "S" }], time: { end: 1 } }]);
  };
  const use = async () => {
    const domain = (await reading.outcome())?.domain;
    if (!domain) throw reading.fault;
    const summary = isMesh ? "" : `${reading.notes.at(-1)?.text} `;
    await goTo(app, file.name.replace(/\.[^.]*$/, ""), domain, summary);
  };
  await read();
  const layers = reading.said("ReadProblem.Several")?.names as string[] | undefined;
  const mayBePlanar = () => keys.planar || reading.fault?.message.includes('"planar"');
  const districts = Number(reading.said("ImportNote.Map")?.count ?? 0);
  if (!layers && !mayBePlanar() && districts <= FEW_DISTRICTS)
    return use().catch((thrown) => {
      throw thrown === reading.fault
        ? new Error(
            `${file.name}: ${reading.fault?.reason?.replace(`${PATH}: `, "") ?? asFault(thrown).message}`,
          )
        : thrown;
    });

  // The properties stay on offer while a mistaken filter keeps nothing.
  let properties: string[] = [];
  const dialog = openDialog(`Use ${file.name}`, () => {
    if (reading.document) properties = propertiesOf(reading.document);
    const refuse = (thrown: unknown) => {
      reading.fault = asFault(thrown);
      dialog.update();
    };
    return html`<div class="place">
      <div class="keys">
        ${layers ? nameField("Layer", keys.layer, layers, (layer) => read({ layer })) : nothing}
        ${properties.length ? nameField("Name districts by", keys.name, properties, (name) => read({ name }), [["", "Automatic"]]) : nothing}
      </div>
      ${properties.length ? filter.fields("Keep districts where", properties, read) : nothing}
      ${mayBePlanar() ? checkbox("Read the coordinates as plain lengths", keys.planar ?? false, (planar) => read({ planar })) : nothing}
      ${reading.summary()}
      <p class="actions"><button type="button" class="primary" @click=${() => use().then(dialog.close, refuse)}>Use this map</button></p>
    </div>`;
  });
  reading.changed = dialog.update;
}
