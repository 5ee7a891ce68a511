export * from './job';
export * from './response-surfaces';
export * from './thermal-drift';
