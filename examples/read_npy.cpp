// Each user's correlation matrix as std::complex<double>, with libcurl and no JSON parser.
//   g++ -std=c++17 read_npy.cpp -lcurl -o read_npy && ./read_npy
#include <curl/curl.h>

#include <complex>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <stdexcept>
#include <string>
#include <vector>

struct Matrices {
  std::size_t count = 0, rows = 0, columns = 0;
  std::vector<std::complex<double>> entries;
  std::complex<double> at(std::size_t k, std::size_t s, std::size_t t) const {
    return entries[(k * rows + s) * columns + t];
  }
};

std::string post(const std::string& url, const std::string& body) {
  std::string reply;
  long status = 0;
  CURL* curl = curl_easy_init();
  curl_easy_setopt(curl, CURLOPT_URL, url.c_str());
  curl_easy_setopt(curl, CURLOPT_POSTFIELDS, body.c_str());
  curl_easy_setopt(curl, CURLOPT_WRITEDATA, &reply);
  curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, +[](char* data, std::size_t, std::size_t size, void* target) {
    static_cast<std::string*>(target)->append(data, size);
    return size;
  });
  const CURLcode outcome = curl_easy_perform(curl);
  curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
  curl_easy_cleanup(curl);
  if (outcome != CURLE_OK) throw std::runtime_error(curl_easy_strerror(outcome));
  if (status != 200) throw std::runtime_error(reply);  // names the field and the cure
  return reply;
}

// The service writes version 1.0 of .npy: little-endian complex128, in row-major order.
Matrices parse_npy(const std::string& file) {
  Matrices result;
  const std::size_t start = 10 + static_cast<unsigned char>(file.at(8)) + 256 * static_cast<unsigned char>(file.at(9));
  const std::string header = file.substr(10, start - 10);
  std::sscanf(header.substr(header.find('(')).c_str(), "(%zu, %zu, %zu", &result.count, &result.rows, &result.columns);
  result.entries.resize(result.count * result.rows * result.columns);
  if (file.size() != start + 16 * result.entries.size()) throw std::runtime_error("the .npy file is cut off");
  std::memcpy(result.entries.data(), file.data() + start, file.size() - start);
  return result;
}

int main() {
  const char* base = std::getenv("MIMOCORR_URL");
  const std::string url = std::string(base ? base : "http://127.0.0.1:8000") + "/v1/correlation/batch/npy";
  const Matrices R = parse_npy(post(url, R"({
    "array": {"type": "ula", "elements": 8},
    "spectra": [{"azimuth": {"type": "gaussian", "mean_deg": 30, "spread_deg": 10}},
                {"azimuth": {"type": "gaussian", "mean_deg": -45, "spread_deg": 5}}]})"));
  for (std::size_t k = 0; k < R.count; ++k) {
    std::printf("user %zu: R[1,0] = %.17g %+.17gi\n", k, R.at(k, 1, 0).real(), R.at(k, 1, 0).imag());
  }
}
