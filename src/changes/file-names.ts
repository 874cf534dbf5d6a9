const MAX_LISTED = 10;

/** Names for a sentence. */
export function listed(files: string[]): string {
  const names = files.slice(0, MAX_LISTED).map((file) => (/^[\w@+./-]+$/.test(file) ? file : JSON.stringify(file)));
  return names.join(", ") + (files.length > MAX_LISTED ? ` and ${files.length - MAX_LISTED} more` : "");
}

/** The same for all names that macOS or Windows may take for one file. */
export function folded(name: string): string {
  return name.normalize().toLowerCase();
}
