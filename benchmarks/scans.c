/* Two baselines for the timed model's published optimum. Both try n = 2, 3, ... until the cost
 * stops falling; they differ only in how they come by the paper's sum k_n. */

#include <stddef.h>

/* The sum is kept as k_n / (lambda^n / n!), which needs one multiplication a term. Past the cap its
 * reciprocal is zero to rounding, so nothing overflows. */
static inline double extend(double sum, double x, double per_lambda) {
    return sum < 1e200 ? 1 + sum * (x * per_lambda) : sum;
}

/* The published cost, less the terms that do not depend on n. */
static inline double cost(double n, double sum, double fixed, double holding, double step,
                          double lambda) {
    double left = n - lambda + lambda / sum;
    double markdown = step * left * ((n + 2) * (n - 1) - lambda * (n + 1));
    return (2 * n * fixed + markdown) / (2 * n * (n - 1)) + holding * n / 2;
}

static inline void scan(int carry, size_t items, const double *order, const double *unit,
                        const double *holding, const double *demand, const double *after,
                        const double *time, double *lots) {
    for (size_t i = 0; i < items; i++) {
        double fixed = (order[i] + unit[i]) * demand[i], step = after[i] - holding[i];
        double lambda = demand[i] * time[i], per_lambda = 1 / lambda;
        double sum = extend(1, 1, per_lambda), previous = 1e300, n = 2;
        for (;; n++) {
            if (carry) {
                sum = extend(sum, n, per_lambda);
            } else {
                sum = 1;
                for (double x = 1; x <= n; x++) sum = extend(sum, x, per_lambda);
            }
            double now = cost(n, sum, fixed, holding[i], step, lambda);
            if (now >= previous) break;
            previous = now;
        }
        lots[i] = n - 1;
    }
}

/* The paper's algorithm: the sum is redone at every n. */
void paper_scan(size_t items, const double *order, const double *unit, const double *holding,
                const double *demand, const double *after, const double *time, double *lots) {
    scan(0, items, order, unit, holding, demand, after, time, lots);
}

/* The strongest simple rival: the sum is carried from one n to the next. */
void carrying_scan(size_t items, const double *order, const double *unit, const double *holding,
                   const double *demand, const double *after, const double *time, double *lots) {
    scan(1, items, order, unit, holding, demand, after, time, lots);
}
