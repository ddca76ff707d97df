// The HTML that an author pastes. Everything that comes from the scenario is escaped.
import type { Link } from "../../element/link";
import { siteUrl } from "../../ui/site";

/** The element's attributes. An empty value is a switch that is on. */
export type Options = Record<string, string>;

function escaped(text: string): string {
  const names: Options = { "&": "amp", "<": "lt", ">": "gt", '"': "quot" };
  return text.replace(/[&<>"]/g, (sign) => `&${names[sign]};`).replace(/\s+/g, " ");
}

function attributes(options: Options): string {
  return Object.entries(options)
    .map(([name, value]) => (value ? ` ${name}="${escaped(value)}"` : ` ${name}`))
    .join("");
}

export function elementSnippet(link: Link, options: Options): string {
  const script = `<script${attributes({ type: "module", src: siteUrl("epifield.js") })}></script>`;
  if ("json" in link) {
    // In JSON, `<` occurs only inside strings, where this escape means the same and can't end the script.
    const json = link.json.replaceAll("<", "\\u003c");
    return `${script}\n<epifield-sim${attributes(options)}><script type="application/json">${json}</script></epifield-sim>`;
  }
  const values = link.values.map((pair) => pair.join("=")).join(", ");
  return `${script}\n<epifield-sim${attributes({ preset: link.preset, ...(values && { values }), ...options })}></epifield-sim>`;
}

export function frameSnippet(fragment: string, options: Options, height: number): string {
  const { alt, ...rest } = options;
  const query = Object.entries(rest).map(([name, value]) =>
    value ? `${name}=${encodeURIComponent(value).replaceAll("%2C", ",")}` : name,
  );
  const frame = attributes({
    src: siteUrl(`embed.html?${query.join("&")}#${fragment}`),
    title: alt ?? "Epidemic simulation",
    width: "100%",
    height: String(height),
    style: "border:0",
    loading: "lazy",
  });
  return `<iframe${frame}></iframe>\n<script async${attributes({ src: siteUrl("embed-resize.js") })}></script>`;
}
