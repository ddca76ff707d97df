// The frame loop, against a make-believe screen, clock and worker.
import { expect, test } from "@playwright/test";
import { FrameLoop } from "../../www/element/frame-loop";

const REFRESH = 16;

/** Plays with a worker whose nth frame takes `cost(n)` ms. Gives what each refresh showed, from the first frame on. */
async function play(refreshes, cost) {
  const [coming, shown] = [[], []];
  let [now, asked, free, animate] = [0, 0, 0, undefined];
  const request = () =>
    new Promise((resolve) => {
      const [n, askedAt, milliseconds] = [asked, now, cost(asked++)];
      const show = () => shown.at(-1).push({ n, delay: (now - askedAt) / REFRESH });
      free = Math.max(free, now) + milliseconds;
      coming.push({ at: free, arrive: () => resolve({ milliseconds, show }) });
    });
  const loop = new FrameLoop({ playing: () => true, steady: () => true, wantsFrame: () => true, request });
  performance.now = () => now;
  globalThis.requestAnimationFrame = (callback) => (animate = callback);
  try {
    loop.wake();
    for (let refresh = 0; refresh < refreshes; refresh++) {
      while (coming[0]?.at < refresh * REFRESH) {
        now = coming[0].at;
        coming.shift().arrive();
        await new Promise(setImmediate);
      }
      now = refresh * REFRESH;
      shown.push([]);
      animate(now);
    }
  } finally {
    delete performance.now;
    delete globalThis.requestAnimationFrame;
  }
  const order = shown.flat().map(({ n }) => n);
  expect(order).toEqual([...order.keys()]);
  return { shown: shown.slice(shown.findIndex(([frame]) => frame)), strained: loop.reel.strained };
}

const missed = (shown) => shown.filter((frames) => frames.length !== 1).length;

test("a quick worker's frames come to be shown at the next refresh", async () => {
  const { shown, strained } = await play(300, () => 3);
  expect([missed(shown), shown.at(-1)[0].delay, strained]).toEqual([0, 1, false]);
});

test("once frames are nearly late, a late one is hidden", async () => {
  const { shown } = await play(600, (n) => (n < 200 ? 3 : n % 50 === 49 ? 24 : 13));
  expect(missed(shown)).toBe(0);
});

test("the delay that stalls have added is given back", async () => {
  const { shown, strained } = await play(1000, (n) => (n < 100 && n % 20 === 10 ? 45 : 3));
  expect(Math.max(...shown.flat().map(({ delay }) => delay))).toBe(3);
  expect([missed(shown.slice(100)), shown.at(-1)[0].delay, strained]).toEqual([0, 1, false]);
});

test("frames don't queue at a worker that can't keep up", async () => {
  const { shown, strained } = await play(300, () => 40);
  const frames = shown.slice(50).flat();
  expect(frames.length).toBeGreaterThan(95);
  expect(Math.max(...frames.map(({ delay }) => delay))).toBeLessThanOrEqual(3.5);
  expect(strained).toBe(true);
});
