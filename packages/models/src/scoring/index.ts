export { Scorer, type Score, type ScoredMeasurement } from './scorer';
