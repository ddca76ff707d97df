// Exports are for paper and slides, so they have the light theme's colours whatever the page's.
export const PAPER = "#fff";
export const INK = "#1d2027";
export const MUTED = "#64666c";
export const RULE = "#e4e4e5";
export const EDGE = "#a9adb5";
export const OPEN = "#f5a300";
export const EXIT = "#c77d00";
export const FONT = "Inter, system-ui, 'Segoe UI', Helvetica, Arial, sans-serif";
