#include "core/statistics/student.h"

#include "core/chance/elementary.h"

#include <math.h>

/* P(|T| < t) is a finite series in the angle whose tangent is t / sqrt(freedom). */
static double central_mass(double sine, uint64_t freedom)
{
    double cosine_squared = (1 - sine) * (1 + sine);
    double cosine = sqrt(cosine_squared);
    double term = freedom % 2 ? cosine : 1;
    double sum = 0;
    for (uint64_t power = freedom % 2; power + 2 <= freedom; power += 2) {
        sum += term;
        term *= cosine_squared * (double)(power + 1) / (double)(power + 2);
    }
    return freedom % 2 ? (devs_atan(sine / cosine) + sine * sum) * M_2_PI : sine * sum;
}

double devs_student(double confidence, uint64_t freedom)
{
    double low = 0;
    double high = 1;
    for (int i = 0; i < 52; i++) {
        double middle = (low + high) / 2;
        *(central_mass(middle, freedom) < confidence ? &low : &high) = middle;
    }
    return sqrt((double)freedom) * low / sqrt((1 - low) * (1 + low));
}
