/* Draws a plot: a title, two panels side by side, and a legend below. */
#include "tools/lab/plot.h"

#include "common/file.h"
#include "common/text.h"
#include "tools/lab/axis.h"

#include <math.h>

enum {
    WIDTH = 920,
    LEFT = 64,
    TOP = 72,
    PANEL_WIDTH = 376,
    PANEL_HEIGHT = 290,
    PANEL_PITCH = 456,
    BOTTOM = TOP + PANEL_HEIGHT,
    LEGEND_TOP = BOTTOM + 68,
    LINE_HEIGHT = 20,
    LEGEND_MARK_WIDTH = 36,
    LETTER_WIDTH = 7
};

/* They differ for colour-blind eyes too, and with the marks they make 35 styles. */
static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                      "#e69f00", "#56b4e9", "#444444"};
static const char *const marks[] = {"m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0", "m-3-3h6v6h-6z",
                                    "m0-4.5l4 7.5h-8z", "m0-4.5l4.5 4.5l-4.5 4.5l-4.5-4.5z",
                                    "m0 4.5l4-7.5h-8z"};

typedef struct {
    FILE *out;
    const plot_t *plot;
    size_t panel;
    axis_t x, y;
} canvas_t;

static void write_escaped(FILE *out, const char *raw) {
    char *text = text_inert(raw);
    for (const char *at = text; *at; at++) {
        bool noncharacter = text_after(at, "\xef\xbf\xbe") || text_after(at, "\xef\xbf\xbf");
        if (noncharacter) at += 2; /* XML forbids these two. */
        fprintf(out, strchr("<>&", *at) ? "&#%d;" : "%c", noncharacter ? '?' : *at);
    }
    free(text);
}

static void write_text(FILE *out, double x, double y, const char *style, const char *text) {
    fprintf(out, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, style);
    write_escaped(out, text);
    fputs("</text>\n", out);
}

static bool is_shared(const plot_t *plot, size_t part) {
    FOR_EACH (series, plot)
        if (strcmp(series->name[part], plot->items[0].name[part]) != 0) return false;
    return true;
}

/* The parts of the name that all series share, or the others. */
static char *join_name(const plot_t *plot, const series_t *series, bool shared) {
    char *text;
    size_t size;
    FILE *out = alloc_stream(&text, &size);
    for (size_t part = 0; part < PLOT_NAME_PARTS; part++)
        if (*series->name[part] && is_shared(plot, part) == shared)
            fprintf(out, "%s%s", ftell(out) ? " · " : "", series->name[part]);
    fclose(out);
    return text;
}

static double mean_of(const plot_point *point, size_t panel, bool bound) {
    const spread_t *spread = &point->spreads[panel];
    return (bound ? spread->sum_of_bounds : spread->sum) / (double)point->runs;
}

static void choose_axes(canvas_t *canvas) {
    double fewest = INFINITY, most_robots = 1, least = INFINITY, most = 1;
    FOR_EACH (series, canvas->plot) {
        FOR_EACH (point, &series->points) {
            const spread_t *spread = &point->spreads[canvas->panel];
            double bound = mean_of(point, canvas->panel, true);
            fewest = fmin(fewest, point->robots);
            most_robots = fmax(most_robots, point->robots);
            least = fmin(least, bound > 0 ? fmin(bound, spread->least) : spread->least);
            most = fmax(most, fmax(bound, spread->most));
        }
    }
    canvas->x = axis_for(fewest, most_robots);
    canvas->y = axis_for(fmax(least, 1), most);
}

static double x_of(const canvas_t *canvas, double robots) {
    return LEFT + PANEL_PITCH * (double)canvas->panel +
           PANEL_WIDTH * axis_position(&canvas->x, robots);
}

static double y_of(const canvas_t *canvas, double value) {
    return BOTTOM - PANEL_HEIGHT * axis_position(&canvas->y, value);
}

static void draw_frame(const canvas_t *canvas) {
    static const char *const titles[PLOT_PANELS] = {"Rounds", "Memory of a robot, in bits"};
    FILE *out = canvas->out;
    double left = x_of(canvas, canvas->x.low);
    for (size_t i = 0; i < canvas->x.tick_count; i++) {
        double x = x_of(canvas, canvas->x.ticks[i]);
        fprintf(out, "<path d=\"M%.1f %dV%d\" stroke=\"#e8e8e8\"/>", x, TOP, BOTTOM);
        write_text(out, x, BOTTOM + 18, "text-anchor=\"middle\"",
                   axis_label(canvas->x.ticks[i]).text);
    }
    for (size_t i = 0; i < canvas->y.tick_count; i++) {
        double y = y_of(canvas, canvas->y.ticks[i]);
        fprintf(out, "<path d=\"M%.1f %.1fh%d\" stroke=\"#e8e8e8\"/>", left, y, PANEL_WIDTH);
        write_text(out, left - 8, y + 4, "text-anchor=\"end\"",
                   axis_label(canvas->y.ticks[i]).text);
    }
    fprintf(out, "<path d=\"M%.1f %dV%dh%d\" fill=\"none\" stroke=\"#777\"/>\n", left, TOP, BOTTOM,
            PANEL_WIDTH);
    write_text(out, left, TOP - 10, "font-weight=\"bold\"", titles[canvas->panel]);
    write_text(out, left + PANEL_WIDTH / 2.0, BOTTOM + 38, "text-anchor=\"middle\"", "robots, k");
}

static void draw_line(const canvas_t *canvas, const series_t *series, bool bound) {
    fprintf(canvas->out, "<polyline class=\"%s\" fill=\"none\" %s points=\"",
            bound ? "bound" : "measured",
            bound ? "stroke-dasharray=\"5 4\" stroke-width=\"1.2\"" : "stroke-width=\"2\"");
    double reach = bound && series->points.count == 1 ? 12 : 0; /* A lone bound must show too. */
    FOR_EACH (point, &series->points) {
        double mean = mean_of(point, canvas->panel, bound), x = x_of(canvas, point->robots);
        if (mean == 0) continue;
        if (reach > 0) fprintf(canvas->out, "%.1f,%.1f ", x - reach, y_of(canvas, mean));
        fprintf(canvas->out, "%.1f,%.1f ", x + reach, y_of(canvas, mean));
    }
    fputs("\"/>\n", canvas->out);
}

/* Opens a group in the series' colour, and returns its mark. */
static const char *begin_series(FILE *out, size_t index) {
    const char *colour = colours[index % COUNT_OF(colours)];
    /* The offset lets equal bounds show through one another. */
    fprintf(out, "<g stroke=\"%s\" fill=\"%s\" stroke-dashoffset=\"%zu\">\n", colour, colour,
            2 * index);
    return marks[index % COUNT_OF(marks)];
}

static void draw_series(const canvas_t *canvas, size_t index) {
    const series_t *series = &canvas->plot->items[index];
    const char *mark = begin_series(canvas->out, index);
    draw_line(canvas, series, true);
    draw_line(canvas, series, false);
    FOR_EACH (point, &series->points) {
        const spread_t *spread = &point->spreads[canvas->panel];
        double x = x_of(canvas, point->robots);
        fprintf(canvas->out, "<path d=\"M%.1f %.1fV%.1fM%.1f %.1f%s\"/>\n", x,
                y_of(canvas, spread->least), y_of(canvas, spread->most), x,
                y_of(canvas, mean_of(point, canvas->panel, false)), mark);
    }
    fputs("</g>\n", canvas->out);
}

typedef struct {
    size_t pitch, columns, rows;
} legend_t;

/* A lone series is named by the title. */
static legend_t lay_out_legend(const plot_t *plot) {
    size_t longest = 0;
    FOR_EACH (series, plot) {
        char *name = join_name(plot, series, false);
        longest = MAX(longest, strlen(name));
        free(name);
    }
    legend_t legend = {.pitch = LEGEND_MARK_WIDTH + LETTER_WIDTH * (longest + 3)};
    legend.columns = MAX((WIDTH - LEFT) / legend.pitch, 1);
    legend.rows = plot->count > 1 ? (plot->count + legend.columns - 1) / legend.columns : 0;
    return legend;
}

static void draw_legend(FILE *out, const plot_t *plot, legend_t legend) {
    for (size_t i = 0; i < plot->count; i++) {
        size_t x = LEFT + legend.pitch * (i % legend.columns);
        size_t y = LEGEND_TOP + LINE_HEIGHT * (i / legend.columns);
        const char *mark = begin_series(out, i);
        fprintf(out, "<path d=\"M%zu %zuh28m-14 0%s\" stroke-width=\"1.5\"/></g>", x, y - 4, mark);
        char *name = join_name(plot, &plot->items[i], false);
        write_text(out, (double)x + LEGEND_MARK_WIDTH, (double)y, "class=\"legend\"", name);
        free(name);
    }
}

static void draw_heading(FILE *out, const plot_t *plot) {
    char *title =
        plot->count ? join_name(plot, plot->items, true) : alloc_string("No run dispersed");
    write_text(out, LEFT, 22, "font-size=\"16\" font-weight=\"bold\"", title);
    free(title);
    write_text(out, LEFT, 40, "fill=\"#666\"",
               "Solid: the mean over seeds, with a bar from least to most. Dashed: the bound.");
}

/* A plot is known by how it starts. */
#define SVG_START "<svg xmlns=\"http://www.w3.org/2000/svg\" width="
#define SVG_STYLE                                                                                  \
    " font-family=\"sans-serif\" font-size=\"13\" fill=\"#222\">\n"                                \
    "<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n"

bool plot_is_at(const char *path) {
    char *start = file_read_start(path, 1 << 8);
    bool is_plot = start && text_after(start, SVG_START) && strstr(start, SVG_STYLE);
    free(start);
    return is_plot;
}

void plot_write_svg(FILE *out, const plot_t *plot) {
    legend_t legend = lay_out_legend(plot);
    size_t height = LEGEND_TOP + LINE_HEIGHT * legend.rows;
    fprintf(out, SVG_START "\"%d\" height=\"%zu\" viewBox=\"0 0 %d %zu\"%s", WIDTH, height, WIDTH,
            height, SVG_STYLE);
    draw_heading(out, plot);
    for (canvas_t canvas = {out, plot}; canvas.panel < PLOT_PANELS; canvas.panel++) {
        choose_axes(&canvas);
        draw_frame(&canvas);
        for (size_t i = 0; i < plot->count; i++) draw_series(&canvas, i);
    }
    if (legend.rows) draw_legend(out, plot, legend);
    fputs("</svg>\n", out);
}
