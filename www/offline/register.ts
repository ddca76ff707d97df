// Starts the service worker. A new version never reloads a page that is in use: it offers to.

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

async function register(script: string, idle: Promise<unknown>): Promise<void> {
  const workers = navigator.serviceWorker;
  let [controlled, asked] = [workers.controller !== null, false];
  const offer = (waiting: ServiceWorker) =>
    offerReload(() => {
      asked = true;
      waiting.postMessage("take over");
    });
  workers.addEventListener("controllerchange", () => {
    if (asked) location.reload();
    // Another tab has updated, and the files that this one has yet to load are gone.
    else if (controlled) offerReload(() => location.reload());
    controlled = true;
  });

  // Reloading a page doesn't by itself bring in a version that is waiting.
  const waiting = controlled && (await workers.getRegistration())?.waiting;
  if (waiting) {
    const [visit] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
    asked = visit?.type === "reload";
    if (asked) waiting.postMessage("take over");
    else offer(waiting);
  }

  // Filling the cache shouldn't hold up the first picture.
  await idle;
  const registration = await workers.register(script);
  const follow = (next: ServiceWorker | null) =>
    next?.addEventListener("statechange", () => next.state === "installed" && controlled && offer(next));
  registration.addEventListener("updatefound", () => follow(registration.installing));
  if (registration.installing) follow(registration.installing);
  else if (registration.waiting && controlled && !asked) offer(registration.waiting);
}

/** Keeps the site for use offline, once `idle` resolves. Where that isn't allowed, it works online only. */
export function keepOffline(script: string, idle: Promise<unknown>): void {
  register(script, idle).catch(() => {});
}
