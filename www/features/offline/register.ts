// Starts the service worker. A new version never reloads a page that is in use: it offers to.
import { useNewest, versions } from "./versions";

function offerReload(accept: () => void): void {
  const button = (text: string, className: string, onclick: () => void) =>
    Object.assign(document.createElement("button"), {
      type: "button",
      textContent: text,
      className,
      onclick,
    });
  document.querySelector(".update")?.remove();
  const notice = Object.assign(document.createElement("div"), { className: "update", role: "status" });
  (document.querySelector("footer") ?? document.body).append(notice);
  notice.append(
    "A new version is ready.",
    button("Reload", "primary", accept),
    button("Later", "quiet", () => notice.remove()),
  );
}

function sayOnlineOnly(): void {
  if (document.querySelector(".online-only")) return;
  const textContent =
    "The site couldn’t be kept for use offline: this browser’s storage is blocked or full, or a download failed.";
  document
    .querySelector("footer")
    ?.append(
      Object.assign(document.createElement("p"), { className: "online-only", role: "status", textContent }),
    );
}

async function register(script: string, idle: Promise<unknown>): Promise<void> {
  const [workers, scope] = [navigator.serviceWorker, new URL(".", script).href];
  const tabs = new BroadcastChannel(`epifield ${scope}`);
  const update = async () => {
    await useNewest(scope);
    tabs.postMessage("updated");
    location.reload();
  };
  /** The version that this page is. */
  let ours: string | undefined;
  let offered: string | undefined;
  /** Whether there is a newer version that hasn't been offered. */
  const outdated = async () => {
    const kept = await versions(scope);
    ours ??= kept[0];
    const news = kept.length > 0 && ![ours, offered].includes(kept.at(-1));
    offered = kept.at(-1);
    return news;
  };
  const check = async () => (await outdated()) && offerReload(update);
  // Another tab has updated, and the files that this one has yet to load are gone.
  tabs.onmessage = () => offerReload(() => location.reload());

  if (await outdated()) {
    const [visit] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
    if (visit?.type === "reload") return update();
    offerReload(update);
  }

  // Filling the cache shouldn't hold up the first picture.
  await idle;
  const registration = await workers.register(script).catch((thrown) => {
    if (!ours) throw thrown;
  });
  if (!registration) return;
  const follow = () => {
    const next = registration.installing;
    next?.addEventListener("statechange", () => {
      if (next.state === "installed") check();
      else if (next.state === "redundant" && !ours) sayOnlineOnly();
    });
  };
  registration.addEventListener("updatefound", follow);
  follow();
  await check();
}

/** Keeps the site for use offline, once `idle` resolves. Browsers allow that only over HTTPS. */
export function keepOffline(script: string, idle: Promise<unknown>): void {
  if (isSecureContext) register(script, idle).catch(() => sayOnlineOnly());
}
