export { QualityPage as default } from '../../quality/quality-page';
