// The whole app and a scene as one HTML file, which needs no network and no server.
import { base64 } from "../../element/link";
import { allCountries, countryFile } from "../../engine/countries";
import { download } from "../../engine/download";
import { savedPage, siteUrl } from "../../ui/site";

const parse = (text: string) => new DOMParser().parseFromString(text, "text/html");
const fetched = (path: string) => download(new URL(siteUrl(path)));

function add(page: Document, tag: string, attributes: Record<string, string>): void {
  const element = page.head.appendChild(page.createElement(tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
}

/** The site's page with its files inside. They are in base64, where nothing can be mistaken for markup. */
async function gather(): Promise<Document> {
  const inside = async (type: string, path: string) => `data:${type};base64,${base64(await fetched(path))}`;
  const page = parse(new TextDecoder().decode(await fetched("index.html")));
  for (const outside of page.querySelectorAll("link, script")) outside.remove();
  add(page, "meta", { name: "epifield-site", content: siteUrl() });
  for (const name of ["epifield-wasm", "epifield-wasm-analysis", "epifield-wasm-import"])
    add(page, "meta", { name, content: base64(await fetched(`${name}_bg.wasm`)) });
  add(page, "link", { rel: "icon", href: await inside("image/svg+xml", "icon.svg") });
  add(page, "link", { rel: "stylesheet", href: await inside("text/css;charset=utf-8", "app.css") });
  add(page, "link", { rel: "license", href: siteUrl("licences.txt") });
  add(page, "script", { type: "module", src: await inside("text/javascript", "app-whole.js") });
  return page;
}

async function addCountries(page: Document, wanted: string[]): Promise<void> {
  const countries = (await allCountries()).filter(([, , [name]]) => wanted.includes(name));
  for (const file of ["index.json", ...countries.map(([code]) => `${code}.json`)]) {
    const name = `epifield-country-${file}`;
    if (!page.querySelector(`meta[name="${name}"]`))
      add(page, "meta", { name, content: await countryFile(file) });
  }
}

/** `fragment` is the scene, as in a link, and `countries` are the names of those that it is on. */
export async function oneFile(fragment: string, countries?: string[]): Promise<Blob> {
  const page = savedPage ? parse(savedPage) : await gather();
  if (countries) await addCountries(page, countries);
  page.querySelector('meta[name="epifield-scene"]')?.remove();
  add(page, "meta", { name: "epifield-scene", content: fragment });
  return new Blob(["<!doctype html>\n", page.documentElement.outerHTML], { type: "text/html" });
}
