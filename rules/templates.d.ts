/** The bundler gives each template as its text. */
declare module '*.sexp' {
  const text: string;
  export default text;
}
