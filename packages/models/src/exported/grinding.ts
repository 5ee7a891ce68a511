export {
  bestTiltRatio,
  faceFluxWM2,
  formFace,
  GeometryError,
  jobOf,
  peakToValleyUm,
  setupCorrection,
  steelChangeAt,
  temperatureRiseC,
  type FluxStep,
  type Job,
  type Pass,
  type SetupCorrection,
  type Tilts,
} from '../grinding';
export {
  compose,
  partToWheel,
  rotation,
  transformPoint,
  translation,
  type Point,
  type Transform,
} from '../grinding/chain';
export {
  FitError,
  fitSurface,
  fittedValue,
  quadraticTerms,
  type SurfaceFit,
  type Term,
  type Trial,
} from '../grinding/fitting';
