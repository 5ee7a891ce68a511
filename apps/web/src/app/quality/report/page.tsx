export { ReportPage as default } from '../../../quality/report-page';
