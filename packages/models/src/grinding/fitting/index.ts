export * from './fit-surface';
