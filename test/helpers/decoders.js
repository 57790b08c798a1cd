import zxing from "@zxing/library";

const TRY_HARDER = new Map([[zxing.DecodeHintType.TRY_HARDER, true]]);

function bitmapOf({ width, height, pixels }) {
  const luminance = Uint8ClampedArray.from(pixels, (pixel) => (pixel ? 0 : 255));
  return new zxing.BinaryBitmap(
    new zxing.GlobalHistogramBinarizer(new zxing.RGBLuminanceSource(luminance, width, height)),
  );
}

/** `reader` is EAN13Reader or Code128Reader. */
export function decodeBarcode(picture, reader = "EAN13Reader") {
  return new zxing[reader]().decode(bitmapOf(picture), TRY_HARDER).getText();
}

export function decodeQr(picture) {
  return new zxing.QRCodeReader().decode(bitmapOf(picture), TRY_HARDER).getText();
}
