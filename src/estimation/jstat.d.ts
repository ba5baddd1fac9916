// jstat ships no types. These are the functions in use.
declare module "jstat" {
  const jStat: {
    normal: { cdf(x: number, mean: number, sd: number): number; inv(p: number, mean: number, sd: number): number };
    gammaln(x: number): number;
    chisquare: { cdf(x: number, degrees: number): number; pdf(x: number, degrees: number): number };
  };
  export default jStat;
}
