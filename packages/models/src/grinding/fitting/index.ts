export * from './composite-design';
export * from './fit-surface';
export * from './study-trials';
