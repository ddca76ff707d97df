// For the page around an iframe: keeps each Epifield frame as tall as its content.
const frames = () => [...document.querySelectorAll("iframe")];

addEventListener("message", ({ source, data }) => {
  if (data?.epifield !== "height" || !Number.isFinite(data.height)) return;
  const frame = frames().find(({ contentWindow }) => contentWindow === source);
  if (frame) Object.assign(frame.style, { boxSizing: "content-box", height: `${data.height}px` });
});

// Frames that loaded before this script have already reported.
for (const frame of frames()) frame.contentWindow?.postMessage({ epifield: "measure" }, "*");

export {};
