export * from './face-points';
export * from './form-errors';
export * from './minimum-zone';
export * from './plane';
