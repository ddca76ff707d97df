/** An image's width and height, and its brightness at one byte a pixel. Transparent pixels are black. */
export async function greyPixels(image: Blob): Promise<[number, number, Uint8Array]> {
  const bitmap = await createImageBitmap(image, { colorSpaceConversion: "none" }).catch(() => {
    throw new Error("this image can't be read; save it as PNG");
  });
  const { width, height } = bitmap;
  const context = new OffscreenCanvas(width, height).getContext("2d") as OffscreenCanvasRenderingContext2D;
  context.fillRect(0, 0, width, height);
  context.drawImage(bitmap, 0, 0);
  const { data } = context.getImageData(0, 0, width, height);
  // Rec. 709's weights, as on the command line.
  const luma = (pixel: number) =>
    [0.2126, 0.7152, 0.0722].reduce((sum, weight, c) => sum + weight * (data[4 * pixel + c] ?? 0), 0);
  return [width, height, Uint8Array.from({ length: width * height }, (_, pixel) => Math.round(luma(pixel)))];
}
