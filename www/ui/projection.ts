export type Point = [number, number];

/** Between a domain's coordinates and a map's CSS pixels. */
export class Projection {
  constructor(
    private readonly window: [left: number, bottom: number, right: number, top: number],
    readonly width: number,
    readonly height: number,
  ) {}

  pixel([x, y]: Point): Point {
    const [left, bottom, right, top] = this.window;
    return [((x - left) / (right - left)) * this.width, ((top - y) / (top - bottom)) * this.height];
  }

  point([x, y]: Point): Point {
    const [left, bottom, right, top] = this.window;
    return [left + (x / this.width) * (right - left), top - (y / this.height) * (top - bottom)];
  }

  /** A length along x, in pixels. */
  length(length: number): number {
    return (length / (this.window[2] - this.window[0])) * this.width;
  }

  /** A round length for a scale bar. */
  roundLength(): number {
    const most = (this.window[2] - this.window[0]) / 3.5;
    const power = 10 ** Math.floor(Math.log10(most));
    return power * ([5, 2].find((digit) => digit * power <= most) ?? 1);
  }

  path(points: Point[]): string {
    return points
      .map((point, k) => `${k ? "L" : "M"}${this.pixel(point).map((pixel) => pixel.toFixed(1))}`)
      .join("");
  }
}
