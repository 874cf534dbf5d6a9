let listener = (_message: string): void => {};

/** Each entry point has its own way to tell the user that packages are being fetched. */
export function onFetch(tell: (message: string) => void): void {
  listener = tell;
}

export function announceFetch(message: string): void {
  listener(message);
}
