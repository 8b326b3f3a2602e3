/** The bundler gives the page's style and script as their text. */
declare module '*.txt' {
  const text: string;
  export default text;
}
