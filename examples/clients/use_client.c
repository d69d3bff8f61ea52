/* Nine routes and a refusal through the generated C client.
 * That client drops lists of lists, so R comes as its first column, and no matrix is sent. */
#include <stdio.h>
#include <stdlib.h>

#include "api/DefaultAPI.h"

static list_t *list_of(void *first, void *second) {
    list_t *list = list_createList();
    list_addElement(list, first);
    if (second) list_addElement(list, second);
    return list;
}

static void *item(list_t *list, long index) { return list_getElementAt(list, index)->data; }

static void keep_problem(void **body, long *length) {
    problem_t *problem = problem_parseFromJSON(cJSON_Parse(*body));
    if (problem) printf("refusal %d %s\n", *problem->status, ((field_problem_t *)item(problem->errors, 0))->field);
}

int main(void) {
    const char *url = getenv("MIMOCORR_URL");
    apiClient_t *api = apiClient_create_with_base_path(url ? url : "http://127.0.0.1:8000", NULL);
    api->data_callback_func = keep_problem; /* the client itself throws a refusal's body away */

    antenna_array_t array = {.type = mimocorr_antenna_array_TYPE_ula, .elements = &(int){16}};
    azimuth_distribution_t azimuth = {
        .type = mimocorr_azimuth_distribution_TYPE_von_mises, .mean_deg = &(double){30}, .kappa = &(double){5}};
    spectrum_t spectrum = {.azimuth = &azimuth};
    link_end_t end = {.array = &array, .spectrum = &spectrum};

    correlation_request_t request = {.bs = &end, .include = list_of("first_column", NULL)};
    complex_vector_t *column = DefaultAPI_correlation(api, &request)->bs->first_column;
    printf("correlation %.17g %.17g\n", *(double *)item(column->real, 1), *(double *)item(column->imag, 1));

    mutual_information_request_t link = {.bs = &end, .ms = &end, .snr_db = list_of(&(double){10}, NULL)};
    information_point_t *point = item(DefaultAPI_mutualInformation(api, &link)->points, 0);
    printf("information %.17g\n", *point->mean_bits);

    rzf_user_t far = {.spectrum = &spectrum, .snr_db = &(double){10}}, near = {.spectrum = &spectrum, .snr_db = &(double){20}};
    rzf_request_t cell = {.array = &array, .users = list_of(&far, &near)};
    printf("sinr %.17g\n", *((user_rate_t *)item(DefaultAPI_rzfSinr(api, &cell)->users, 1))->sinr);

    motion_t motion = {.max_doppler_hz = &(double){100}};
    time_frequency_request_t grid = {.motion = &motion, .symbols = &(int){2}, .symbol_period_us = &(double){500}};
    printf("time %.17g\n", *(double *)item(DefaultAPI_timeFrequency(api, &grid)->time->real, 1));

    scenario_t urban = {.type = mimocorr_scenario_TYPE_uma};
    network_drop_t drop = {.users = &(int){3}};
    scenario_user_t *user = item(DefaultAPI_scenario(api, &(scenario_request_t){.scenario = &urban, .drop = &drop})->users, 0);
    printf("gain %.17g\n", *((scenario_link_t *)item(user->links, 0))->gain_db);
    simulate_t simulate = {.standard_error_bits = &(double){0.1}};
    network_request_t study = {.array = &array, .scenario = &urban, .drop = &drop, .simulate = &simulate};
    printf("rate %.17g\n", *((network_point_t *)item(DefaultAPI_network(api, &study)->sweep, 0))->mean_rate_bits);

    scenario_channels_request_t links = {.array = &array, .scenario = &urban, .drop = &drop};
    binary_t *channels = DefaultAPI_scenarioChannelsNpz(api, &links);
    FILE *saved = fopen("channels.npz", "wb");
    fwrite(channels->data, 1, channels->len, saved);
    fclose(saved);

    uint8_t text[4096];
    binary_t table = {.data = text, .len = fread(text, 1, sizeof text, fopen("sites.csv", "rb"))};
    list_t *sectors = DefaultAPI_readSites(api, &table, 46.05, 14.5)->sectors; /* this client always sends an origin */
    coverage_grid_t points = {.step_m = &(double){400}};
    coverage_request_t area = {.array = &array, .scenario = &urban, .sectors = sectors, .grid = &points};
    printf("map %.17g\n", *DefaultAPI_coverage(api, &area)->fair_rate_bits);

    array.elements = NULL;
    return DefaultAPI_correlation(api, &request) != NULL;
}
