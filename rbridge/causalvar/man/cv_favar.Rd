% Generated from the Python source by scripts/generate_r.py; do not edit.
\name{cv_favar}
\alias{cv_favar}
\encoding{UTF-8}
\title{Fit a VAR to the factors of many series and a few observed ones}
\description{Fit a VAR to the factors of many series and a few observed ones.

\deqn{X_t = c + \Lambda F_t + \lambda R_t + e_t, \qquad (F_t, R_t) \text{ follows a VAR}(p)}{X_t = c + Lambda F_t + lambda R_t + e_t, (F_t, R_t) follows a VAR(p)}

This is the two-step estimator of Bernanke, Boivin and Eliasz (2005). The factors are the principal
components of the standardised series, which should be stationary. Holes are filled by the EM
algorithm of McCracken and Ng (2016). Responses, shares and forecasts are of every series, and each
bootstrap draw rebuilds the series and extracts the factors again.}
\usage{
cv_favar(
  data,
  lags,
  observed,
  factors = NULL,
  slow = NULL,
  outliers = NULL,
  exclude = NULL,
  ...
)
}
\arguments{
\item{data}{One column for each series. Only the \verb{observed} ones must be without holes. A data frame
(perhaps with a date column), matrix, \verb{ts}, \verb{zoo} or \verb{xts}, or a file.}
\item{lags}{The lag order, or the criterion that chooses it. Choices: \verb{"aic"}, \verb{"hq"}, \verb{"sc"},
\verb{"fpe"}.}
\item{observed}{The columns that enter the VAR themselves, after the factors, such as a policy rate.}
\item{factors}{Their number. By default the IC_p2 of Bai and Ng (2002) chooses up to 8.}
\item{slow}{The series that do not respond to the observed ones within the period. They serve to take that
response out of the factors, which a Cholesky order with the observed last needs.}
\item{outliers}{Whether values over ten interquartile ranges from their median become holes. By default they do if
there are holes already, and a complete table is used as it is. Choices: \verb{"keep"},
\verb{"drop"}.}
\item{exclude}{Dates that count as unobserved, as in \code{\link{cv_var}}. Choices: \verb{"missing"}.}
\item{...}{Nothing. The arguments after it must be named in full.}
}
\value{Of \verb{factor1}, \verb{factor2} and so on, and the observed columns. It adds \verb{factors}, by
date; \verb{loadings}, a row for each series; and \verb{explained}, each series' R-squared.}
\references{Bai and Ng (2002). Determining the number of factors in approximate factor models. Econometrica 70,
191-221.

Bernanke, Boivin and Eliasz (2005). Measuring the effects of monetary policy: a factor-augmented
vector autoregressive (FAVAR) approach. Quarterly Journal of Economics 120, 387-422.

McCracken and Ng (2016). FRED-MD: a monthly database for macroeconomic research. Journal of Business
and Economic Statistics 34, 574-589.}
\seealso{\code{\link{cv_var}}, \code{\link{cv_bvar}}, \code{\link{cv_irf}}, \code{\link{cv_forecast}}, \link{cv_result} for what can be done with a result.}
\examples{
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
levels <- c("gdp", "consumption", "investment", "prices", "unemployment", "money")
data <- cv_transform(cv_us_macro(), diff = levels)
slow <- c("gdp", "prices", "investment")
model <- cv_favar(data, 2, observed = "rate", factors = 2, slow = slow)
cv_irf(model, 8, draws = 0, original = TRUE)
\dontshow{\})}
}
