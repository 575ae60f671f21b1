// The bundler copies such a file among the assets.
declare module "*?address" {
  const address: string;
  export default address;
}
