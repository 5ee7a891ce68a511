/** What the service refuses beyond. Each is well above real use. */
export const LIMITS = {
  payloadBytes: 1_048_576,
  batchLength: 10_000,
  nesting: 32,
  /** Characters in the name of a machine, signal, part, lot or message. */
  nameLength: 200,
  noteLength: 2000,
  facePoints: 10_000,
  machines: 2000,
  signalsPerMachine: 256,
  partTypesWithSurfaces: 256,
  rejectsKept: 10_000,
  listItems: 1000,
  seriesPoints: 10_000,
  uploadBytes: 500_000_000,
  uploadFiles: 100,
  uploadsAtOnce: 5,
} as const;
