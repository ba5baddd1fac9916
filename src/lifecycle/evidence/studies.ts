// The published estimates that Chetty, Guren, Manoli and Weber (2012) collect: their table 1 and appendix C.

export const EVIDENCE_SOURCE = "Chetty, Guren, Manoli and Weber (2012)";

/** Hicksian: the response to a lasting change in the net wage. Frisch: to a passing one. */
export type ElasticityKind = "hicksian" | "frisch";

/** An elasticity of the employment rate with respect to the net wage, from a quasi-experiment. */
export interface ExtensiveEstimate {
  readonly study: string;
  readonly kind: ElasticityKind;
  readonly elasticity: number;
  readonly std_error: number | null;
  readonly population: string;
  readonly variation: string;
  readonly citation: string;
}

export const EXTENSIVE_ESTIMATES: readonly ExtensiveEstimate[] = [
  {
    study: "Juhn, Murphy and Topel (1991)",
    kind: "hicksian",
    elasticity: 0.13,
    std_error: 0.02,
    population: "Men",
    variation: "Wage trends by skill, 1971-1990",
    citation:
      "Juhn, C., K. M. Murphy and R. H. Topel (1991). Why Has the Natural Rate of Unemployment Increased over Time? Brookings Papers on Economic Activity, 75-142.",
  },
  {
    study: "Eissa and Liebman (1996)",
    kind: "hicksian",
    elasticity: 0.3,
    std_error: 0.1,
    population: "Single mothers, US",
    variation: "Earned income credit, 1984-1990",
    citation:
      "Eissa, N. and J. B. Liebman (1996). Labor Supply Response to the Earned Income Tax Credit. Quarterly Journal of Economics 111(2), 605-637.",
  },
  {
    study: "Graversen (1998)",
    kind: "hicksian",
    elasticity: 0.24,
    std_error: 0.04,
    population: "Women, Denmark",
    variation: "Tax reform of 1986",
    citation: "Graversen, E. K. (1998). Labor Supply and Work Incentives. PhD dissertation, University of Aarhus.",
  },
  {
    study: "Meyer and Rosenbaum (2001)",
    kind: "hicksian",
    elasticity: 0.43,
    std_error: 0.05,
    population: "Single women, US",
    variation: "Welfare reforms, 1985-1997",
    citation:
      "Meyer, B. D. and D. T. Rosenbaum (2001). Welfare, the Earned Income Tax Credit, and the Labor Supply of Single Mothers. Quarterly Journal of Economics 116(3), 1063-1114.",
  },
  {
    study: "Devereux (2004)",
    kind: "hicksian",
    elasticity: 0.17,
    std_error: 0.17,
    population: "Married women, US",
    variation: "Wage trends, 1980-1990",
    citation:
      "Devereux, P. J. (2004). Changes in Relative Wages and Family Labor Supply. Journal of Human Resources 39(3), 698-722.",
  },
  {
    study: "Eissa and Hoynes (2004)",
    kind: "hicksian",
    elasticity: 0.15,
    std_error: 0.07,
    population: "Low-income couples, US",
    variation: "Earned income credit, 1984-1996",
    citation:
      "Eissa, N. and H. W. Hoynes (2004). Taxes and the Labor Market Participation of Married Couples: The Earned Income Tax Credit. Journal of Public Economics 88(9-10), 1931-1958.",
  },
  {
    study: "Liebman and Saez (2006)",
    kind: "hicksian",
    elasticity: 0.15,
    std_error: 0.3,
    population: "Wives of high earners, US",
    variation: "Tax reforms, 1991-1997",
    citation: "Liebman, J. and E. Saez (2006). Earnings Responses to Increases in Payroll Taxes. Working paper.",
  },
  {
    study: "Meghir and Phillips (2010)",
    kind: "hicksian",
    elasticity: 0.4,
    std_error: 0.08,
    population: "Men with little education, UK",
    variation: "Wage trends, 1994-2004",
    citation:
      "Meghir, C. and D. Phillips (2010). Labor Supply and Taxes. In Dimensions of Tax Design: The Mirrlees Review, 202-274. Oxford University Press.",
  },
  {
    study: "Blundell, Bozio and Laroque (2011)",
    kind: "hicksian",
    elasticity: 0.3,
    std_error: null,
    population: "Prime-age adults, UK",
    variation: "Tax reforms, 1978-2007",
    citation:
      "Blundell, R., A. Bozio and G. Laroque (2011). Labour Supply Responses and the Extensive Margin: The US, UK and France. Working paper.",
  },
  {
    study: "Carrington (1996)",
    kind: "frisch",
    elasticity: 0.43,
    std_error: 0.08,
    population: "Everyone, Alaska",
    variation: "Trans-Alaska pipeline, 1968-1983",
    citation:
      "Carrington, W. J. (1996). The Alaskan Labor Market During the Pipeline Era. Journal of Political Economy 104(1), 186-218.",
  },
  {
    study: "Gruber and Wise (1999)",
    kind: "frisch",
    elasticity: 0.23,
    std_error: 0.07,
    population: "Men aged 59, OECD",
    variation: "Pension replacement rates",
    citation:
      "Gruber, J. and D. A. Wise (1999). Introduction and Summary. In Social Security and Retirement Around the World, 1-35. University of Chicago Press.",
  },
  {
    study: "Bianchi, Gudmundsson and Zoega (2001)",
    kind: "frisch",
    elasticity: 0.42,
    std_error: 0.07,
    population: "Adults, Iceland",
    variation: "Tax-free year of 1987",
    citation:
      "Bianchi, M., B. R. Gudmundsson and G. Zoega (2001). Iceland's Natural Experiment in Supply-Side Economics. American Economic Review 91(5), 1564-1579.",
  },
  {
    study: "Card and Hyslop (2005)",
    kind: "frisch",
    elasticity: 0.38,
    std_error: 0.03,
    population: "Single mothers, Canada",
    variation: "Self-Sufficiency Project",
    citation:
      "Card, D. and D. R. Hyslop (2005). Estimating the Effects of a Time-Limited Earnings Subsidy for Welfare-Leavers. Econometrica 73(6), 1723-1770.",
  },
  {
    study: "Brown (2009)",
    kind: "frisch",
    elasticity: 0.18,
    std_error: 0.01,
    population: "Older teachers, California",
    variation: "Pension thresholds",
    citation:
      "Brown, K. M. (2009). The Link between Pensions and Retirement Timing: Lessons from California Teachers. Working paper.",
  },
  {
    study: "Manoli and Weber (2011)",
    kind: "frisch",
    elasticity: 0.25,
    std_error: 0.01,
    population: "Workers aged 55-70, Austria",
    variation: "Severance pay thresholds",
    citation:
      "Manoli, D. and A. Weber (2011). Nonparametric Evidence on the Effects of Retirement Benefits on Labor Force Participation Decisions. Working paper.",
  },
];

/** An estimate that enters the micro-against-macro table beside the fifteen above. */
export interface OtherEstimate {
  readonly study: string;
  readonly kind: ElasticityKind;
  readonly level: "micro" | "macro";
  readonly margin: "intensive" | "extensive" | "aggregate";
  readonly elasticity: number;
}

export const OTHER_ESTIMATES: readonly OtherEstimate[] = [
  // Itself pooled from fifteen studies, and corrected for optimization frictions.
  { study: "Chetty (2012)", kind: "hicksian", level: "micro", margin: "intensive", elasticity: 0.33 },
  { study: "Davis and Henrekson (2005)", kind: "hicksian", level: "macro", margin: "intensive", elasticity: 0.2 },
  { study: "Prescott (2004)", kind: "hicksian", level: "macro", margin: "intensive", elasticity: 0.46 },
  // Appendix C's attribution. Section 6 swaps the first two, which leaves their mean as it is.
  { study: "Davis and Henrekson (2005)", kind: "hicksian", level: "macro", margin: "extensive", elasticity: 0.13 },
  { study: "Nickell (2003)", kind: "hicksian", level: "macro", margin: "extensive", elasticity: 0.14 },
  { study: "Prescott (2004)", kind: "hicksian", level: "macro", margin: "extensive", elasticity: 0.25 },
  {
    study: "Bianchi, Gudmundsson and Zoega (2001)",
    kind: "frisch",
    level: "micro",
    margin: "intensive",
    elasticity: 0.37,
  },
  { study: "Pistaferri (2003)", kind: "frisch", level: "micro", margin: "intensive", elasticity: 0.7 },
  { study: "Cho and Cooley (1994)", kind: "frisch", level: "macro", margin: "aggregate", elasticity: 2.61 },
  { study: "King and Rebelo (1999)", kind: "frisch", level: "macro", margin: "aggregate", elasticity: 4 },
];
