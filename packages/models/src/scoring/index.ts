export { Scorer, type Score, type ScoredMeasurement } from './scorer';
export { DeadBandEwma } from './dead-band-ewma';
export { GaugingAllowance, MOST_BORROWED } from './gauging-allowance';
