import { CHARACTERISTICS, type PerCharacteristic, type Prediction } from '@grindtwin/contracts';

/** Four little-endian doubles for each characteristic in turn: value, low, high and p_out. */
const BYTES_EACH = 32;

export function packPredictions(predicted: PerCharacteristic<Prediction>): Buffer {
  const blob = Buffer.allocUnsafe(CHARACTERISTICS.length * BYTES_EACH);
  CHARACTERISTICS.forEach((name, index) => {
    const prediction = predicted[name];
    let at = blob.writeDoubleLE(prediction?.value ?? NaN, index * BYTES_EACH);
    at = blob.writeDoubleLE(prediction?.low ?? NaN, at);
    at = blob.writeDoubleLE(prediction?.high ?? NaN, at);
    blob.writeDoubleLE(prediction?.p_out ?? NaN, at);
  });
  return blob;
}

export function unpackPredictions(blob: Buffer): PerCharacteristic<Prediction> {
  const predicted: PerCharacteristic<Prediction> = {};
  CHARACTERISTICS.forEach((name, index) => {
    const at = index * BYTES_EACH;
    const value = blob.readDoubleLE(at);
    if (Number.isNaN(value)) return;
    predicted[name] = {
      value,
      low: blob.readDoubleLE(at + 8),
      high: blob.readDoubleLE(at + 16),
      p_out: blob.readDoubleLE(at + 24),
    };
  });
  return predicted;
}
