export {
  FaceError,
  faceForm,
  fitPlane,
  minimumZonePlane,
  parallelismUm,
  type FaceForm,
  type FacePoint,
  type FlatnessMethod,
  type Plane,
} from '../metrology';
