export {
  createRoughness,
  estimateRoughness,
  explainRoughness,
  learnRoughness,
  type Roughness,
  type RoughnessEstimate,
} from './roughness';
export type { RoughnessConditions } from './terms';
