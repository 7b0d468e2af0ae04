/* A graph and a start as the values of --graph and --place that make them again. */
#ifndef TOOLS_LAB_RECIPE_H
#define TOOLS_LAB_RECIPE_H

#include "coordinator/graph/placement.h"

/* It owns both. */
typedef struct {
    char *graph, *place;
} recipe_t;

/* Writes out every port, and calls the nodes by their numbers. */
recipe_t recipe_by_numbers(const graph_t *graph, const placement_t *placement);
/* For a graph that `source` gives: calls the nodes by their names, if a list can hold those. False
 * if it cannot, and then the recipe is by numbers. */
bool recipe_by_names(recipe_t *recipe, const char *source, const graph_t *graph,
                     const placement_t *placement);

/* Whether Linux lets a command have arguments this long. */
bool recipe_fits_command(const recipe_t *recipe);

/* Makes the folder if need be, and fails if it cannot take the files or has them already. */
bool recipe_prepare_folder(const char *folder, err_t *err);
/* Writes the case, with its ports and names, into such a folder, and makes the recipe name those
 * files. On failure the recipe is as it was. */
bool recipe_save(recipe_t *recipe, const char *folder, const graph_t *graph,
                 const placement_t *placement, err_t *err);

void recipe_clear(recipe_t *recipe);

#endif
