export {
  createRoughness,
  estimateRoughness,
  explainRoughness,
  learnRoughness,
  type Roughness,
  type RoughnessEstimate,
} from './roughness';
export { ridgeHeightUm, type RoughnessConditions } from './terms';
