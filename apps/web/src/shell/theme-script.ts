'use client';

// The layout is a server component, and the ui package can only be imported by client ones.
export { ThemeScript } from '@grindtwin/ui';
