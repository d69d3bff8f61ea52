// Draw each user's channels h = F w from the factor F of its correlation matrix, with libcurl and no JSON parser.
//   g++ -std=c++17 read_npy.cpp -lcurl -o read_npy && ./read_npy
#include <curl/curl.h>

#include <cmath>
#include <complex>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

using Complex = std::complex<double>;

// A stack of matrices, with the shape count × rows × columns.
struct Matrices {
  std::size_t count = 0, rows = 0, columns = 0;
  std::vector<Complex> entries;
  Complex at(std::size_t k, std::size_t row, std::size_t column) const {
    return entries[(k * rows + row) * columns + column];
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

// Return one channel h = F w of a user. The entries of w are independent CN(0, 1), so E[h hᴴ] = F Fᴴ = R.
std::vector<Complex> draw_channel(const Matrices& F, std::size_t user, std::mt19937_64& random) {
  std::normal_distribution<double> normal(0, std::sqrt(0.5));
  std::vector<Complex> h(F.rows);
  for (std::size_t column = 0; column < F.columns; ++column) {
    const Complex w{normal(random), normal(random)};
    for (std::size_t port = 0; port < F.rows; ++port) h[port] += F.at(user, port, column) * w;
  }
  return h;
}

int main() {
  const char* base = std::getenv("MIMOCORR_URL");
  const std::string url = std::string(base ? base : "http://127.0.0.1:8000") + "/v1/correlation/batch/npy";
  const Matrices F = parse_npy(post(url, R"({
    "array": {"type": "ula", "elements": 8}, "factor": {},
    "spectra": [{"azimuth": {"type": "gaussian", "mean_deg": 30, "spread_deg": 10}},
                {"azimuth": {"type": "gaussian", "mean_deg": -45, "spread_deg": 5}}]})"));

  // Compare one entry of R = F Fᴴ with its mean over the draws.
  constexpr int draws = 100000;
  std::mt19937_64 random(1);
  for (std::size_t user = 0; user < F.count; ++user) {
    Complex exact, mean;
    for (std::size_t column = 0; column < F.columns; ++column) {
      exact += F.at(user, 1, column) * std::conj(F.at(user, 0, column));
    }
    for (int draw = 0; draw < draws; ++draw) {
      const std::vector<Complex> h = draw_channel(F, user, random);
      mean += h[1] * std::conj(h[0]) / double{draws};
    }
    std::printf("user %zu: R[1,0] = %.17g %+.17gi\n", user, exact.real(), exact.imag());
    std::printf("        mean of h[1] conj(h[0]) = %.3f %+.3fi\n", mean.real(), mean.imag());
  }
}
