// Each district's arrival, peak and share ever ill, in a table that any column sorts.
import { html, nothing, type TemplateResult } from "lit";
import type { DistrictFigures, Frame, Info } from "../../generated/types";
import { number } from "../../ui/format";
import { define, Part } from "../parts/part";
import type { Scene } from "../scene";
import { clock, timeWord } from "../time";

interface Row extends DistrictFigures {
  name: string;
}

interface Column {
  title: string;
  key: "name" | "arrival" | "peak" | "peakRate" | "shareIll";
  write(row: Row): string;
}

function columnsOf(info: Info, rows: Row[]): Column[] {
  const all: (Column | false)[] = [
    { title: "District", key: "name", write: ({ name }) => name },
    {
      title: `Arrival ${timeWord(info).toLowerCase()}`,
      key: "arrival",
      write: ({ arrival }) => (arrival === null ? "–" : clock(info, arrival)),
    },
    info.atlas
      ? {
          title: "Peak per 100,000",
          key: "peakRate",
          write: (row) => number(row.peakRate && Math.round(row.peakRate)),
        }
      : { title: "Peak", key: "peak", write: (row) => number(row.peak) },
    rows.some(({ shareIll }) => shareIll !== null) && {
      title: "Ever ill",
      key: "shareIll",
      write: ({ shareIll }) => (shareIll === null ? "–" : `${(100 * shareIll).toFixed(1)}%`),
    },
  ];
  return all.filter((column) => column !== false);
}

class Districts extends Part {
  #key: Column["key"] = "arrival";
  #direction = 1;

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.scene.player.setDisplay({ districts: false });
  }

  #sortBy(key: Column["key"]): void {
    const first = key === "name" || key === "arrival" ? 1 : -1;
    [this.#key, this.#direction] = [key, key === this.#key ? -this.#direction : first];
    this.requestUpdate();
  }

  /** A district without a figure comes last, either way. */
  #compare(a: Row, b: Row): number {
    const byName = a.name.localeCompare(b.name);
    if (this.#key === "name") return this.#direction * byName;
    const [x, y] = [a[this.#key], b[this.#key]];
    return (
      (x === null || y === null ? Number(x === null) - Number(y === null) : this.#direction * (x - y)) ||
      byName
    );
  }

  protected draw(info: Info, frame: Frame): unknown {
    this.scene.player.setDisplay({ districts: true });
    if (frame.districts.length && !frame.districtFigures.length)
      return html`<p class="note">This run was resumed from a checkpoint, so its past is unknown. Reset it to fill the table.</p>`;
    const rows = frame.districtFigures.map((figures, k) => ({
      ...figures,
      name: info.districts[k]?.name ?? "",
    }));
    const columns = columnsOf(info, rows);
    const order = this.#direction > 0 ? "ascending" : "descending";
    const head = ({ title, key }: Column) =>
      html`<th scope="col" aria-sort=${key === this.#key ? order : nothing}><button type="button" @click=${() => this.#sortBy(key)}>${title}</button></th>`;
    const line = (row: Row) =>
      html`<tr>${columns.map(({ write }, k) => (k ? html`<td>${write(row)}</td>` : html`<th scope="row">${write(row)}</th>`))}</tr>`;
    const featured = info.description.compartments[info.description.featured]?.label;
    return html`<div class="scrolls tall" tabindex="0" role="group" aria-label="The outbreak by district"><table>
        <thead><tr>${columns.map(head)}</tr></thead>
        <tbody>${rows.sort((a, b) => this.#compare(a, b)).map(line)}</tbody>
      </table></div>
      <p class="note">Up to ${timeWord(info).toLowerCase()} ${number(frame.t)}. The peak is the most in ${featured} at once. The outbreak has arrived when that passes ${info.atlas ? "one person" : "1 in 10,000"}.</p>`;
  }
}

define("epifield-districts", Districts);

export function districts(scene: Scene): TemplateResult {
  return html`<epifield-districts .scene=${scene}></epifield-districts>`;
}
