export * from './shear-plane';
