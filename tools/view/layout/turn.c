/* Points as complex numbers: a square forgets a half turn, and a fourth power a quarter turn. */
#include "tools/view/layout/layout.h"

#include <complex.h>
#include <math.h>

static const double LATTICE_AGREEMENT = 0.6;

static double complex as_complex(point_t point) {
    return point.x + point.y * (double complex)I;
}

/* Its length is 1 if all edges are parallel or at right angles, and near 0 if they lie any way. */
static double complex grain_of(const graph_t *graph, const point_t *points) {
    double complex sum = 0;
    for (node_t node = 0; node < graph->node_count; node++) {
        for (uint32_t port = 1; port <= graph_degree(graph, node); port++) {
            double complex edge =
                as_complex(points[graph_neighbour(graph, node, port)]) - as_complex(points[node]);
            sum += cexp(4 * carg(edge) * (double complex)I);
        }
    }
    return sum / (2.0 * graph->edge_count);
}

/* Its angle is twice that of the drawing's longest axis. */
static double complex spread_of(const point_t *points, size_t count) {
    double complex sum = 0, squares = 0;
    for (size_t i = 0; i < count; i++) {
        sum += as_complex(points[i]);
        squares += as_complex(points[i]) * as_complex(points[i]);
    }
    return squares - sum * sum / (double)count;
}

void layout_turn_level(const graph_t *graph, point_t *points) {
    double angle = carg(spread_of(points, graph->node_count)) / 2;
    double complex grain = grain_of(graph, points);
    if (cabs(grain) > LATTICE_AGREEMENT) angle += remainder(carg(grain) / 4 - angle, M_PI / 2);
    double complex turn = cexp(-angle * (double complex)I);
    for (node_t node = 0; node < graph->node_count; node++) {
        double complex turned = as_complex(points[node]) * turn;
        points[node] = (point_t){creal(turned), cimag(turned)};
    }
}
