import '@grindtwin/ui/theme.css';
import type { ReactElement, ReactNode } from 'react';
import { Shell } from '../shell/shell';
import { ThemeScript } from '../shell/theme-script';

export default function RootLayout({ children }: { children: ReactNode }): ReactElement {
  return (
    // The theme script marks this element before React takes it over.
    <html lang="en" suppressHydrationWarning>
      <head>
        <title>grindtwin</title>
        {/* Next takes its own icon link away between pages, and the browser then asks for favicon.ico. */}
        <link rel="icon" href="/icon.svg" />
        <ThemeScript />
      </head>
      <body>
        <noscript>This dashboard needs JavaScript.</noscript>
        <Shell>{children}</Shell>
      </body>
    </html>
  );
}
